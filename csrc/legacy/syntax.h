// The graph profile's syntax, written once for reading, writing and pricing.

#ifndef HYBRIDWEBP_LEGACY_SYNTAX_H_
#define HYBRIDWEBP_LEGACY_SYNTAX_H_

#include <stdlib.h>

#include "legacy/coder.h"

enum {
  kSplitNode = 0,
  kTrainedTree = 1,
  kLearnedNode = 32,
  kExactNode,
  kCopyNode,
  kExactTree,
  kCodedNode = kExactTree + 3,  // And the next one, for V.
  kSpatialNode = kCodedNode + 2,
  kLinkTree,
  kRecentNode = kLinkTree + kLinks - 1,
  kStepTree = kRecentNode + kRecentVectors,
};
_Static_assert(kStepTree + kStepLevels - 1 == kNodes, "see tables.h");

enum {
  kMeanBits = 6,
  kMaxMagnitude = 63,  // As far as the running mean is concerned.
  kLevelGolombBits = 12,
  kMaxLevel = kUnaryBins + (2 << kLevelGolombBits) - 2,
  kVectorGolombBits = 14,
};

HW_INLINE void HwCodeBaseSteps(HwAction action, HwCoder* coder) {
  int* steps = coder->tile->base_steps;
  for (int c = 0; c < 1 + coder->tile->has_chroma; ++c) {
    steps[c] = HwCodeLiteral(action, coder, 14, steps[c]);
  }
}

HW_INLINE int HwCodeStepLevel(HwAction action, HwCoder* coder, int level) {
  const HwSideContext context = HwLegacyStepContext(coder->tile);
  return HwCodeTree(action, coder, &context, kStepTree, kStepLevels, level);
}

HW_INLINE int HwCodeSplit(HwAction action, HwCoder* coder, const HwSite* site,
                          int split) {
  return HwCodeNode(action, coder, &site->context, kSplitNode, split);
}

// ---- Modes

HW_INLINE int HwRankOf(const HwRecentVectors* recent, HwVector vector) {
  int rank = 0;
  while (rank < kRecentVectors && (recent->vectors[rank].x != vector.x ||
                                   recent->vectors[rank].y != vector.y)) {
    ++rank;
  }
  return rank;
}

HW_INLINE void HwRemember(HwRecentVectors* recent, HwVector vector) {
  for (int i = HwMin(HwRankOf(recent, vector), kRecentVectors - 1); i; --i) {
    recent->vectors[i] = recent->vectors[i - 1];
  }
  recent->vectors[0] = vector;
}

HW_INLINE int HwCodeComponent(HwAction action, HwCoder* coder, int axis,
                              int value) {
  const int magnitude = HwCodeGolomb(action, coder, kMeanClasses + axis,
                                     kVectorGolombBits, abs(value));
  return magnitude ? HwCodeSign(action, coder, magnitude, value) : 0;
}

HW_INLINE HwVector HwCodeVector(HwAction action, HwCoder* coder,
                                const HwSite* site, HwVector vector) {
  HwRecentVectors* recent = &coder->tile->recent;
  const int known_rank = HwRankOf(recent, vector);
  int rank = 0;
  while (rank < kRecentVectors &&
         HwCodeNode(action, coder, &site->context, kRecentNode + rank,
                    known_rank > rank)) {
    ++rank;
  }
  if (rank < kRecentVectors) {
    vector = recent->vectors[rank];
  } else {
    vector.x = HwCodeComponent(action, coder, 0, vector.x);
    vector.y = HwCodeComponent(action, coder, 1, vector.y);
  }
  if (action != kPrice) HwRemember(recent, vector);
  return vector;
}

// The mode, and the vector or link that goes with it.
HW_INLINE void HwCodeMode(HwAction action, HwCoder* coder, const HwSite* site,
                          HwBlock* block) {
  const HwSideContext* context = &site->context;
  const int luma = site->kind != kChroma, learns = coder->tile->learns;
  const int mode = block->mode;
  if (luma && learns &&
      HwCodeNode(action, coder, context, kLearnedNode, mode == kLearned)) {
    block->mode = kLearned;
  } else if (!HwCodeNode(action, coder, context, kExactNode, mode >= kFlat)) {
    block->mode = HwCodeTree(action, coder, context, kTrainedTree,
                             HwTrainedModes(site->kind), mode);
  } else if (HwCodeNode(action, coder, context, kCopyNode, mode == kCopy)) {
    block->mode = kCopy;
    if (luma) block->vector = HwCodeVector(action, coder, site, block->vector);
  } else {
    block->mode =
        kFlat + HwCodeTree(action, coder, context, kExactTree, 4, mode - kFlat);
  }
  if (!luma && learns && block->mode != kCopy) {
    block->link =
        HwCodeTree(action, coder, context, kLinkTree, kLinks, block->link);
  }
}

// ---- Residuals

// Whether there is a residual and, if so, whether it is spatial.
HW_INLINE int HwCodeResidualFlags(HwAction action, HwCoder* coder,
                                  const HwSite* site, HwBlock* block,
                                  int coded) {
  // The block's own mode takes the place of the first feature.
  const int slot = HwModeSlot(block->link != kUnlinked, block->mode);
  HwSideContext context = site->context;
  context.rows[0] = coder->tile->probabilities->logits[site->kind][slot];
  coded = HwCodeNode(action, coder, &context, kCodedNode + (site->plane == 2),
                     coded);
  if (coded && HwIsExact(block->mode)) {
    block->spatial =
        HwCodeNode(action, coder, &context, kSpatialNode, block->spatial);
  }
  return coded;
}

// Quantisation is trellis-coded, with four states. States 0 and 1 reach the
// even multiples of the step; 2 and 3 reach the odd ones, and zero.
HW_INLINE int HwNextState(int state, int level) {
  return 2 * ((state ^ level) & 1) + (state >> 1);
}

extern const uint8_t kHwBandOf[kMaxPixels + 1];

// Two classes to the octave.
HW_INLINE int HwMeanClass(int mean) {
  const int lifted = mean + 16, top = 31 - __builtin_clz(lifted);
  return HwMin(2 * top + (lifted >> (top - 1) & 1) - 8, kMeanClasses - 1);
}

// The running mean forgets more slowly as the coefficients become more alike.
HW_INLINE int HwMeanShift(int spatial, int index) {
  return spatial ? 1 : 1 + (index >= 2) + (index >= 12) + (index >= 64);
}

HW_INLINE int HwNextMean(int mean, int magnitude, int shift) {
  return mean +
         (((HwMin(magnitude, kMaxMagnitude) << kMeanBits) - mean) >> shift);
}

HW_INLINE void HwCodeValues(HwAction action, HwCoder* coder, const HwSite* site,
                            HwBlock* block) {
  const int pixels = HwArea(site->kind), spatial = block->spatial;
  __auto_type bands = coder->tile->probabilities->levels[HwSetOf(site, block)];
  int mean = site->first_mean, state = 0, level = 0, i = 0;
  for (; i < pixels; ++i) {
    const int mean_class = HwMeanClass(mean), odd = state >> 1;
    int16_t* bins = bands[kHwBandOf[i]][site->neighbour_class][mean_class][odd];
    if (level &&
        HwCodeAdaptive(action, coder, bins + kEndBin, i == block->count)) {
      break;
    }
    const int value = action == kRead ? 0 : block->values[i];
    const int known = (abs(value) + 1) >> 1;
    level = 0;
    while (level < kUnaryBins &&
           HwCodeAdaptive(action, coder, bins + level, known > level)) {
      ++level;
    }
    if (level == kUnaryBins) {
      level += HwCodeGolomb(action, coder, mean_class, kLevelGolombBits,
                            known - kUnaryBins);
    }
    const int magnitude = level ? 2 * level - odd : 0;
    block->values[i] = level ? HwCodeSign(action, coder, magnitude, value) : 0;
    mean = HwNextMean(mean, magnitude, HwMeanShift(spatial, i));
    state = HwNextState(state, level);
  }
  block->count = i;
}

HW_INLINE void HwCodeResidual(HwAction action, HwCoder* coder,
                              const HwSite* site, HwBlock* block) {
  if (HwCodeResidualFlags(action, coder, site, block, block->count > 0)) {
    HwCodeValues(action, coder, site, block);
  }
}

#endif  // HYBRIDWEBP_LEGACY_SYNTAX_H_
