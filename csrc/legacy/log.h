// Records what the encoder chose, for hybridwebp/training to fit a model to.

#ifndef HYBRIDWEBP_LEGACY_LOG_H_
#define HYBRIDWEBP_LEGACY_LOG_H_

#include "legacy/tile.h"
#include "legacy/training.h"

void HwLegacyLogAdaptive(HwLegacyLog* log, const HwProbabilities* probabilities,
                         const int16_t* state, int bit);
void HwLegacyLogNode(HwLegacyLog* log, const HwProbabilities* probabilities,
                     const HwSideContext* context, int node, int bit);
void HwLegacyLogBlock(HwLegacyLog* log, const HwSite* site,
                      const HwBlock* block, const int16_t* residual);

#endif  // HYBRIDWEBP_LEGACY_LOG_H_
