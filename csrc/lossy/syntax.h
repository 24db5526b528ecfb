// All that a file says but for its values, written once for reading, writing
// and pricing.

#ifndef HYBRIDWEBP_LOSSY_SYNTAX_H_
#define HYBRIDWEBP_LOSSY_SYNTAX_H_

#include <stdlib.h>

#include "lossy/coder.h"

enum { kVectorBits = 14, kMaxVector = (2 << kVectorBits) - 2 };

// ---- The picture

HW_INLINE void HwCodeChanges(HwAction action, HwCoder* coder, int8_t* changes) {
  int any = 0;
  for (int i = 0; i < kChangeCount; ++i) any |= changes[i] != 0;
  if (!HwCodeLiteral(action, coder, 1, any)) return;
  for (int i = 0; i < kChangeCount; ++i) {
    int16_t halves[5] = {1 << 14, 1 << 14, 1 << 14, 1 << 14, 1 << 14};
    const int size =
        HwCodeGolomb(action, coder, halves, 15, 5, abs(changes[i]));
    changes[i] = size ? HwCodeSign(action, coder, size, changes[i]) : 0;
  }
}

// A moving picture keeps the rest from the clip's first.
HW_INLINE void HwCodeMovingParameters(HwAction action, HwCoder* coder,
                                      HwFrame* frame) {
  HwParameters* parameters = &frame->parameters;
  parameters->has_levels =
      HwCodeLiteral(action, coder, 1, parameters->has_levels);
  if (action == kRead)
    memset(parameters->changes, 0, sizeof(parameters->changes));
  for (int i = 0; i < (2 * frame->groups - 1) * kActivities; ++i)
    HwCodeChanges(
        action, coder,
        (int8_t*)parameters->changes[i / kActivities][i % kActivities]);
}

HW_INLINE void HwCodeParameters(HwAction action, HwCoder* coder,
                                HwFrame* frame) {
  HwParameters* parameters = &frame->parameters;
  if (frame->motions) {
    parameters->coarsening =
        kLeastCoarsening +
        HwCodeLiteral(action, coder, kCoarseningBits,
                      parameters->coarsening - kLeastCoarsening);
  }
  if (HwIsMoving(frame)) {
    HwCodeMovingParameters(action, coder, frame);
    return;
  }
  parameters->strands =
      1 + HwCodeLiteral(action, coder, 5, parameters->strands - 1);
  parameters->adaptation =
      4 + HwCodeLiteral(action, coder, 3, parameters->adaptation - 4);
  parameters->has_matches =
      HwCodeLiteral(action, coder, 1, parameters->has_matches);
  parameters->turns_chroma =
      HwCodeLiteral(action, coder, 1, parameters->turns_chroma);
  parameters->has_levels =
      HwCodeLiteral(action, coder, 1, parameters->has_levels);
  parameters->strength = HwCodeLiteral(action, coder, 4, parameters->strength);
  if (frame->model->header.tools & kSeamTool) {
    parameters->spares_large =
        HwCodeLiteral(action, coder, 1, parameters->spares_large);
  }
  for (int g = 0; g < frame->groups; ++g) {
    parameters->is_filtered[g] =
        HwCodeLiteral(action, coder, 1, parameters->is_filtered[g]);
    for (int p = g; p <= 2 * g; ++p) {
      parameters->steps[p] =
          1 + HwCodeLiteral(action, coder, 16, parameters->steps[p] - 1);
      for (int a = 0; a < kActivities; ++a)
        HwCodeChanges(action, coder, (int8_t*)parameters->changes[p][a]);
    }
    for (int k = 0; k < kKnots; ++k) {
      parameters->knots[g][k] =
          1 + HwCodeLiteral(action, coder, 7, parameters->knots[g][k] - 1);
    }
  }
  if (!(frame->job->header.flags & HW_FLAG_GRAIN)) return;
  HwGrain* grain = &parameters->grain;
  grain->coarseness = HwCodeLiteral(action, coder, 4, grain->coarseness);
  for (int k = 0; k < kGrainKnots; ++k)
    grain->strengths[k] = HwCodeLiteral(action, coder, 8, grain->strengths[k]);
}

// ---- Superblocks

HW_INLINE int HwCodeLevel(HwAction action, HwCoder* coder, int is_part,
                          int expected, int level) {
  const int change = level - expected;
  int16_t* states = coder->strand->level_changes[is_part];
  const int size =
      HwCodeUnary(action, coder, states, 7, kStepLevels - 1, abs(change));
  const int falls =
      size && HwCodeQuickly(action, coder, states + 7, change < 0);
  return HwClamp(expected + (falls ? -size : size), 0, kStepLevels - 1);
}

// The mean of the levels along the superblock's upper and left edges.
HW_INLINE int HwExpectedLevel(const HwWalk* walk) {
  const int x = kSide * walk->column, y = kSide * walk->row;
  int sum = 0, count = 0;
  for (int i = 0; i < kSide; i += kSide / 2) {
    if (x > 0)
      sum += HwCellAt(walk->frame, kLuma, x - 1, y + i)->level, ++count;
    if (y > 0)
      sum += HwCellAt(walk->frame, kLuma, x + i, y - 1)->level, ++count;
  }
  return count ? (sum + count / 2) / count : kMiddleLevel;
}

// `walk` still holds what the last superblock of the row had.
HW_INLINE void HwCodeSuperblock(HwAction action, HwCoder* coder, HwWalk* walk,
                                int drawn, int level) {
  walk->drawn = HwCodeAdaptive(
      action, coder, coder->strand->drawn + (walk->column ? walk->drawn : 2), 4,
      drawn);
  walk->level =
      walk->frame->parameters.has_levels
          ? HwCodeLevel(action, coder, 0, HwExpectedLevel(walk), level)
          : kMiddleLevel;
}

// ---- Blocks

// Halving a block's longer side, or a square's width.
HW_INLINE int HwCrosswise(const HwSite* site) {
  return site->tall ? kStacked : kSideBySide;
}

HW_INLINE int HwCodeSplit(HwAction action, HwCoder* coder, const HwSite* site,
                          int split) {
  const HwFrame* frame = coder->walk->frame;
  const int crosswise = HwCrosswise(site),
            lengthwise = kSideBySide + kStacked - crosswise;
  if (site->family == 0 ||
      !HwCodeNode(action, coder, site, kSplitNode, split != kWhole))
    return kWhole;
  if (HwMaySplit(frame, &site->area, kQuarters) &&
      (!HwMaySplit(frame, &site->area, crosswise) ||
       HwCodeNode(action, coder, site, kQuarterNode, split == kQuarters))) {
    return kQuarters;
  }
  return HwMaySplit(frame, &site->area, lengthwise) &&
                 HwCodeNode(action, coder, site, kLengthwiseNode,
                            split == lengthwise)
             ? lengthwise
             : crosswise;
}

HW_INLINE int HwSamePair(HwPair a, HwPair b) {
  return !memcmp(&a, &b, sizeof(a));
}

HW_INLINE int HwRankOf(const HwPair* recent, HwPair pair) {
  int rank = 0;
  while (rank < kRecentPairs && !HwSamePair(recent[rank], pair)) ++rank;
  return rank;
}

// -1 if the block has no pair.
HW_INLINE int HwListOf(int group, int mode) {
  return mode == kSolid                    ? group
         : mode == kCopy && group == kLuma ? kVectorList
                                           : -1;
}

HW_INLINE void HwRemember(HwRecent* recent, int group, const HwBlock* block) {
  const int list = HwListOf(group, block->mode);
  if (list < 0) return;
  HwPair* pairs = recent->pairs[list];
  for (int i = HwMin(HwRankOf(pairs, block->pair), kRecentPairs - 1); i; --i)
    pairs[i] = pairs[i - 1];
  pairs[0] = block->pair;
}

HW_INLINE HwPair HwCodePair(HwAction action, HwCoder* coder, int list,
                            HwPair pair) {
  HwStrand* strand = coder->strand;
  const HwPair* recent = strand->recent.pairs[list];
  const int rank = HwCodeUnary(action, coder, strand->ranks[list], kRecentPairs,
                               kRecentPairs, HwRankOf(recent, pair));
  if (rank < kRecentPairs) return recent[rank];
  for (int i = 0; i < (list == kLuma ? 1 : 2); ++i) {
    const int magnitude =
        list == kVectorList
            ? HwCodeGolomb(action, coder, strand->components[i], 4, kVectorBits,
                           abs(pair.parts[i]))
            : HwCodeLiteral(action, coder, 13, abs(pair.parts[i]));
    pair.parts[i] = magnitude && list != kLuma
                        ? HwCodeSign(action, coder, magnitude, pair.parts[i])
                        : magnitude;
  }
  return pair;
}

HW_INLINE int HwCodeExactMode(HwAction action, HwCoder* coder,
                              const HwSite* site, int mode) {
  if (HwCodeNode(action, coder, site, kCopyNode, mode == kCopy)) return kCopy;
  if (HwCodeNode(action, coder, site, kSolidNode, mode == kSolid))
    return kSolid;
  // In a tall block, vertical and horizontal change places.
  const int seen =
      HwCodeTree(action, coder, site, kExactTree, 4,
                 (mode ^ (site->tall && mode >= kVertical)) - kFlat);
  return kFlat + (seen ^ (site->tall && kFlat + seen >= kVertical));
}

HW_INLINE int HwMayLink(const HwFrame* frame, const HwSite* site, int mode) {
  return site->area.group == kChroma && HwLearns(frame) && mode != kCopy;
}

// In a tall block, left and above change places.
HW_INLINE int HwSeenLink(const HwSite* site, int link) {
  return link ^ (site->tall && link >= kLinkLeft);
}

HW_INLINE HwPair HwCodeSteering(HwAction action, HwCoder* coder, int is_second,
                                HwPair change) {
  const int distance = coder->walk->frame->distances[kPast];
  int16_t (*states)[kGolombBins] =
      coder->strand->steerings[(distance > 1) + (distance > 4)][is_second];
  for (int i = 0; i < 2; ++i) {
    const int size =
        HwCodeGolomb(action, coder, states[i + (i && change.parts[0])], 5,
                     kVectorBits, abs(change.parts[i]));
    change.parts[i] =
        size ? HwCodeSign(action, coder, size, change.parts[i]) : 0;
  }
  return change;
}

HW_INLINE void HwCodeMotion(HwAction action, HwCoder* coder, const HwSite* site,
                            HwBlock* block) {
  const HwFrame* frame = coder->walk->frame;
  const int is_steered =
      HwCodeNode(action, coder, site, kSteeredNode, block->sides > 0);
  int candidate = 0;
  const int nodes = is_steered ? kOriginNodes : kCandidateNodes;
  while (candidate < kCandidates - 1 &&
         HwCodeNode(action, coder, site, nodes + candidate,
                    block->candidate > candidate))
    ++candidate;
  block->candidate = candidate;
  if (is_steered) {
    const int sides = block->sides;
    block->sides =
        !frame->references[kFuture] ? kFromPast
        : HwCodeNode(action, coder, site, kBothNode, sides == kFromBoth)
            ? kFromBoth
            : kFromPast + HwCodeNode(action, coder, site, kFutureNode,
                                     sides == kFromFuture);
  }
  for (int side = 0; side < kSides; ++side) {
    if (block->sides >> side & 1)
      block->changes[side] =
          HwCodeSteering(action, coder, side && block->sides == kFromBoth,
                         block->changes[side]);
  }
}

// Whether a block of a moving picture is moved, and if so how. Any other goes
// on as in a still.
HW_INLINE int HwCodeMoved(HwAction action, HwCoder* coder, const HwSite* site,
                          HwBlock* block) {
  if (!HwCodeNode(action, coder, site, kMovedNode, block->mode == kMoved))
    return 0;
  block->mode = kMoved;
  if (site->area.group == kLuma) HwCodeMotion(action, coder, site, block);
  return 1;
}

// The mode, and the pair or link that goes with it.
HW_INLINE void HwCodeMode(HwAction action, HwCoder* coder, const HwSite* site,
                          HwBlock* block) {
  const HwFrame* frame = coder->walk->frame;
  const int mode = block->mode, group = site->area.group;
  if (coder->walk->drawn &&
      HwCodeNode(action, coder, site, kExactNode, HwIsExact(mode))) {
    block->mode = HwCodeExactMode(action, coder, site, mode);
    const int list = HwListOf(group, block->mode);
    if (list >= 0) block->pair = HwCodePair(action, coder, list, block->pair);
    if (action != kPrice) HwRemember(&coder->strand->recent, group, block);
  } else if (HwMayLearn(frame, &site->area) &&
             HwCodeNode(action, coder, site, kLearnedNode, mode == kLearned)) {
    block->mode = kLearned;
  } else {
    block->mode = HwCodeTree(
        action, coder, site, kModeTree,
        HwTrainedModes(&coder->walk->frame->model->header, site->family), mode);
  }
  if (HwMayLink(frame, site, block->mode)) {
    block->link =
        HwSeenLink(site, HwCodeTree(action, coder, site, kLinkTree, kLinks,
                                    HwSeenLink(site, block->link)));
  }
}

// Whether a plane has a residual. The first that has says if they are spatial.
HW_INLINE int HwCodeResidualFlags(HwAction action, HwCoder* coder,
                                  const HwSite* site, HwBlock* block, int plane,
                                  int coded) {
  const int exact = HwIsExact(block->mode);
  const int follows = plane ? 1 + (block->counts[0] > 0) : 0;
  const int kind =
      exact ? 2 : block->mode == kLearned || block->link != kUnlinked;
  const int context = site->area.group == kLuma
                          ? block->mode == kCopy || block->sides
                          : follows;
  coded =
      HwCodeNode(action, coder, site, kCodedNodes + 3 * kind + context, coded);
  if (coded && exact && follows != 2) {
    block->spatial =
        HwCodeNode(action, coder, site, kSpatialNode, block->spatial);
  }
  return coded;
}

#endif  // HYBRIDWEBP_LOSSY_SYNTAX_H_
