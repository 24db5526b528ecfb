// Sorts a draft's tiles into groups, each with codes of its own.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_GROUPS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_GROUPS_H_

#include "lossless/encoder/webp/draft.h"

// Which tiles leave a group: those whose symbols are dearer than is usual in
// it, or those with a stray. That is a rare symbol in the most wasteful code,
// where a single one can cost all the others a bit each.
typedef enum { kByMeanPrice = 1, kByStrays = 2, kByBoth = 3 } HwCut;

// Cuts each group in two, or by both in four, as far as kMostGroups allows, and
// then regroups.
void HwCutGroups(HwDraft* draft, HwCut cut);
// Moves each tile to its cheapest group, and joins groups where that pays.
void HwRegroup(HwDraft* draft);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_GROUPS_H_
