// The syntax of format 1's graph profile.

#ifndef HYBRIDWEBP_LEGACY_SYNTAX_H_
#define HYBRIDWEBP_LEGACY_SYNTAX_H_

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
  kVectorGolombBits = 14,
};

HW_INLINE void HwReadBaseSteps(HwCoder* coder) {
  for (int c = 0; c < 1 + coder->tile->has_chroma; ++c) {
    coder->tile->base_steps[c] = HwReadLiteral(coder, 14);
  }
}

HW_INLINE int HwReadStepLevel(HwCoder* coder) {
  const HwSideContext context = HwLegacyStepContext(coder->tile);
  return HwReadTree(coder, &context, kStepTree, kStepLevels);
}

HW_INLINE int HwReadSplit(HwCoder* coder, const HwSite* site) {
  return HwReadNode(coder, &site->context, kSplitNode);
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

HW_INLINE void HwLegacyRemember(HwRecentVectors* recent, HwVector vector) {
  for (int i = HwMin(HwRankOf(recent, vector), kRecentVectors - 1); i; --i) {
    recent->vectors[i] = recent->vectors[i - 1];
  }
  recent->vectors[0] = vector;
}

HW_INLINE int HwReadComponent(HwCoder* coder, int axis) {
  return HwReadSign(
      coder, HwReadGolomb(coder, kMeanClasses + axis, kVectorGolombBits));
}

HW_INLINE HwVector HwReadVector(HwCoder* coder, const HwSite* site) {
  HwRecentVectors* recent = &coder->tile->recent;
  int rank = 0;
  while (rank < kRecentVectors &&
         HwReadNode(coder, &site->context, kRecentNode + rank)) {
    ++rank;
  }
  HwVector vector;
  if (rank < kRecentVectors) {
    vector = recent->vectors[rank];
  } else {
    vector.x = HwReadComponent(coder, 0);
    vector.y = HwReadComponent(coder, 1);
  }
  HwLegacyRemember(recent, vector);
  return vector;
}

// The mode, and the vector or link that goes with it.
HW_INLINE void HwReadMode(HwCoder* coder, const HwSite* site, HwBlock* block) {
  const HwSideContext* context = &site->context;
  const int luma = site->kind != kChroma, learns = coder->tile->learns;
  if (luma && learns && HwReadNode(coder, context, kLearnedNode)) {
    block->mode = kLearned;
  } else if (!HwReadNode(coder, context, kExactNode)) {
    block->mode =
        HwReadTree(coder, context, kTrainedTree, HwTrainedModes(site->kind));
  } else if (HwReadNode(coder, context, kCopyNode)) {
    block->mode = kCopy;
    if (luma) block->vector = HwReadVector(coder, site);
  } else {
    block->mode = kFlat + HwReadTree(coder, context, kExactTree, 4);
  }
  if (!luma && learns && block->mode != kCopy) {
    block->link = HwReadTree(coder, context, kLinkTree, kLinks);
  }
}

// ---- Residuals

// Whether there is a residual and, if so, whether it is spatial.
HW_INLINE int HwReadResidualFlags(HwCoder* coder, const HwSite* site,
                                  HwBlock* block) {
  // The block's own mode takes the place of the first feature.
  const int slot = HwModeSlot(block->link != kUnlinked, block->mode);
  HwSideContext context = site->context;
  context.rows[0] = coder->tile->probabilities->logits[site->kind][slot];
  const int coded =
      HwReadNode(coder, &context, kCodedNode + (site->plane == 2));
  if (coded && HwIsExact(block->mode)) {
    block->spatial = HwReadNode(coder, &context, kSpatialNode);
  }
  return coded;
}

// Quantisation is trellis-coded, with four states. States 0 and 1 reach the
// even multiples of the step; 2 and 3 reach the odd ones, and zero.
HW_INLINE int HwNextState(int state, int level) {
  return 2 * ((state ^ level) & 1) + (state >> 1);
}

extern const uint8_t kHwLegacyBandOf[kMaxPixels + 1];

// Two classes to the octave.
HW_INLINE int HwMeanClass(int mean) {
  const int lifted = mean + 16, top = HwLog2(lifted);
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

HW_INLINE void HwReadValues(HwCoder* coder, const HwSite* site,
                            HwBlock* block) {
  const int pixels = HwArea(site->kind), spatial = block->spatial;
  __auto_type bands = coder->tile->probabilities->levels[HwSetOf(site, block)];
  int mean = site->first_mean, state = 0, level = 0, i = 0;
  for (; i < pixels; ++i) {
    const int mean_class = HwMeanClass(mean), odd = state >> 1;
    int16_t* bins =
        bands[kHwLegacyBandOf[i]][site->neighbour_class][mean_class][odd];
    if (level && HwReadAdaptive(coder, bins + kEndBin)) break;
    level = 0;
    while (level < kUnaryBins && HwReadAdaptive(coder, bins + level)) ++level;
    if (level == kUnaryBins)
      level += HwReadGolomb(coder, mean_class, kLevelGolombBits);
    const int magnitude = level ? 2 * level - odd : 0;
    block->values[i] = HwReadSign(coder, magnitude);
    mean = HwNextMean(mean, magnitude, HwMeanShift(spatial, i));
    state = HwNextState(state, level);
  }
  block->count = i;
}

#endif  // HYBRIDWEBP_LEGACY_SYNTAX_H_
