// Ways to code a block that the search is still considering.

#ifndef HYBRIDWEBP_LEGACY_CANDIDATES_H_
#define HYBRIDWEBP_LEGACY_CANDIDATES_H_

#include "legacy/encoder/encoder.h"

typedef struct {
  float guess;  // At its cost.
  float mode_price;
  uint8_t mode, link, spatial;
  HwVector vector;
  // Luma only.
  const int16_t* prediction;
  const int16_t* coefficients;
} HwCandidate;

// The best few candidates, in order.
typedef struct {
  int count, capacity;
  HwCandidate candidates[kMaxCandidates];
} HwShortlist;

HW_INLINE void HwStartShortlist(HwShortlist* list, int capacity) {
  list->count = 0;
  list->capacity = HwMin(capacity, kMaxCandidates);
}

HW_INLINE void HwNominate(HwShortlist* list, const HwCandidate* candidate) {
  int at = list->count;
  if (at < list->capacity) {
    ++list->count;
  } else if (list->candidates[--at].guess <= candidate->guess) {
    return;
  }
  for (; at > 0 && list->candidates[at - 1].guess > candidate->guess; --at) {
    list->candidates[at] = list->candidates[at - 1];
  }
  list->candidates[at] = *candidate;
}

// Whether a candidate is near enough to the favourite to be worth quantising.
HW_INLINE int HwHasChance(const HwShortlist* list, int rank) {
  return rank < list->count &&
         list->candidates[rank].guess <= list->candidates[0].guess * 1.1f + 2;
}

HW_INLINE void HwDescribe(const HwCandidate* candidate, HwBlock* block) {
  block->mode = candidate->mode;
  block->link = candidate->link;
  block->spatial = candidate->spatial;
  block->vector = candidate->vector;
}

static inline float HwModePrice(HwGraphEncoder* encoder, const HwSite* site,
                                const HwCandidate* candidate) {
  HwBlock block;
  HwDescribe(candidate, &block);
  HwCodeMode(kPrice, &encoder->coder, site, &block);
  return HwTakePrice(encoder);
}

HW_INLINE void HwTransformResidual(const HwGraphEncoder* encoder, int kind,
                                   int mode, const int16_t* residual,
                                   int16_t* coefficients) {
  HwLegacyForwardTransform(encoder->tile.kernels, kind,
                           HwTransformOf(encoder->tile.model, kind, mode),
                           residual, coefficients);
}

HW_INLINE void HwKeepBlock(const HwBlock* from, HwBlock* to) {
  memcpy(to, from, offsetof(HwBlock, values) + from->count * sizeof(int16_t));
}

#endif  // HYBRIDWEBP_LEGACY_CANDIDATES_H_
