// A scheme in work, and exactly what it would cost.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_DRAFT_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_DRAFT_H_

#include "lossless/encoder/webp/codes.h"

typedef struct {
  const HwWebpImage* image;
  HwScheme scheme;
  // After a failure, nothing more is counted or changed.
  HwStatus status;
  VP8LBitWriter scratch;
  HwCounts counts[kMostGroups];
} HwDraft;

// Starts with one group, no copies and no cache.
void HwOpenDraft(const HwWebpImage* image, HwDraft* draft);
HwStatus HwCloseDraft(HwDraft* draft);

// Brings the counts up to date with the scheme.
void HwCountSymbols(HwDraft* draft);
// The same for the scheme's `map_bits`.
void HwMeasureMap(HwDraft* draft);

// The tables, the symbols and their extra bits.
int64_t HwGroupBits(HwDraft* draft, const HwCounts* counts);
int64_t HwDraftBits(HwDraft* draft);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_DRAFT_H_
