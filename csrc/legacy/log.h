// Records what the encoder chose, for hybridwebp/training to fit a model to.

#ifndef HYBRIDWEBP_LEGACY_LOG_H_
#define HYBRIDWEBP_LEGACY_LOG_H_

#include "hybridwebp_train.h"
#include "legacy/tile.h"

void HwLogAdaptive(HwTrainingLog* log, const HwProbabilities* probabilities,
                   const int16_t* state, int bit);
void HwLogNode(HwTrainingLog* log, const HwProbabilities* probabilities,
               const HwSideContext* context, int node, int bit);
void HwLogBlock(HwTrainingLog* log, const HwSite* site, const HwBlock* block,
                const int16_t* residual);

#endif  // HYBRIDWEBP_LEGACY_LOG_H_
