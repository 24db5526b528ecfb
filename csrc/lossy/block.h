// What encoder and decoder both do: walk a row of superblocks, look at a
// block's surroundings, predict it, and add its residual.

#ifndef HYBRIDWEBP_LOSSY_BLOCK_H_
#define HYBRIDWEBP_LOSSY_BLOCK_H_

#include "lossy/frame.h"

enum { kWhole, kQuarters, kSideBySide, kStacked, kSplits };
// Where in its parent a block is.
enum { kNoHalf, kFirstHalf, kSecondHalf };
// Where chroma learns its edges to luma from.
enum { kUnlinked, kLinkAround, kLinkLeft, kLinkAbove, kLinks };

enum { kGuideBoundary = 2 };  // In a site, after those of U and V.

// In the planes of its group. It is passed in two registers.
typedef struct {
  int x, y;
  int16_t width, height;
  int16_t group, half;
} HwArea;

// A block's place, and all that is known of it before it is coded.
typedef struct {
  HwBoundary boundaries[3];  // For each plane, and chroma's guide.
  HW_ALIGNED int16_t inputs[kInputs + kHints];
  HwInference inference;
  uint16_t tokens[kNeighbours];
  HwArea area;
  int family;
  int tall;  // The family's graphs and networks see the block transposed.
  int level;
  int is_moving;  // The network is a moving picture's.
  HwMotion candidates[kCandidates];
  HwSurroundings surroundings;  // In the first plane.
} HwSite;

// What the file says about a block, apart from its values.
typedef struct {
  uint8_t mode, link;
  uint8_t spatial;  // The residuals are not transformed.
  // Moved luma has a candidate's motion. With `sides`, it is steered from
  // there.
  uint8_t candidate, sides;
  union {
    HwPair pair;
    HwPair changes[kSides];
  };
  int16_t counts[2];  // Of each plane's values, up to the last that is not 0.
  uint16_t sums[2];   // Of their magnitudes, as far as that fits.
} HwBlock;

// What is known of a plane of a block before its graph is applied.
typedef struct {
  HW_ALIGNED int16_t samples[kArea];
  int stride;  // 0 if all rows are like the first.
  // What `samples` leave unexplained of the boundary, and its transpose.
  HW_ALIGNED int16_t boundaries[2][kMaxBoundary + 12];
} HwBase;

// The weights of chroma's edges, to luma and from V to U.
typedef struct {
  float to_luma[2], to_u;
} HwLink;

// The decoded places whose surroundings are most like a block's own.
typedef struct {
  int count;
  const int16_t* patches[kMaxMatches];  // Each from its boundary's corner.
  float distances[kMaxMatches];         // Mean absolute differences.
} HwMatches;

// Residuals that should be like a block's own, as its graph's first
// coefficients.
typedef struct {
  HW_ALIGNED float residuals[kMaxMatches * 16];  // In rows of `size`, in steps.
  float weights[kMaxMatches];
  int count, size;
} HwExamples;

// One thread's way along a row.
typedef struct {
  HwFrame* frame;
  int column, row;
  int drawn;                  // The superblock may use the exact modes.
  int level;                  // Its step level.
  uint64_t decoded[kGroups];  // Its cells, eight bits to a row.
  HwPair vectors[8][8];       // Of those of its luma cells that are copies.
  int16_t moved[2][kArea];    // Its U and V, as luma's motion predicts them.
} HwWalk;

// ---- walk.c

// Waits for what the superblock depends on. Returns 0 if the work has stopped.
int HwEnterSuperblock(HwWalk* walk, int column);
void HwFinishSuperblock(const HwWalk* walk);
// Makes the guide under a superblock, once its luma is final.
void HwUpdateGuide(const HwFrame* frame, int column, int row);
// Does that, and in a moving picture moves its chroma.
void HwStartChroma(HwWalk* walk);
HwArea HwSuperblockArea(const HwWalk* walk, int group);
// How many samples of a row, from the left, a block may refer to.
int HwDecodedWidth(const HwWalk* walk, int group, int y);
void HwMarkDecoded(HwWalk* walk, const HwArea* area);
// Notes what was done, and that the block is decoded.
void HwMarkCells(HwWalk* walk, const HwSite* site, const HwBlock* block);

// ---- survey.c

HW_INLINE void HwPlaceSite(HwArea area, int level, int is_moving,
                           HwSite* site) {
  site->is_moving = is_moving;
  site->area = area;
  site->family = HwFamilyOf(area.width, area.height);
  site->tall = area.height > area.width;
  site->level = level;
}

// Finds only what a split needs. A block's syntax also needs HwInferRest, and
// its prediction HwGatherBoundaries.
void HwSurvey(const HwWalk* walk, HwArea area, int level, HwSite* site);
// For a block of a moving picture that is not moved. It includes HwInferRest.
void HwSurveyAsStill(const HwWalk* walk, HwSite* site);
void HwInferRest(const HwWalk* walk, HwSite* site);
void HwGatherBoundaries(const HwFrame* frame, HwSite* site);

// ---- predict.c

int HwCanCopy(const HwWalk* walk, const HwArea* area, HwPair vector);
// `plane` counts within the group. For V, U must have been reconstructed.
// `link` is for a linked block.
void HwPredict(const HwWalk* walk, const HwSite* site, const HwBlock* block,
               int plane, const HwLink* link, HwBase* base);
void HwStartBase(const HwSite* site, int plane, HwBase* base);
// Adds a share of another block, and takes as much of its boundary away.
void HwFollow(const HwWalk* walk, const HwSite* site, float weight,
              const int16_t* samples, ptrdiff_t stride,
              const HwBoundary* boundary, HwBase* base);
void HwTransposeBoundary(const HwWalk* walk, const HwSite* site, HwBase* base);
// `basis` is for a plane that is turned.
void HwReconstruct(HwWalk* walk, const HwSite* site, const HwBlock* block,
                   int plane, const HwBase* base, const int16_t* values,
                   const HwBasis* basis);
// A block outside the picture costs no bits, and repeats its neighbours.
void HwFillOutside(HwWalk* walk, HwArea area, int level);

// ---- link.c

HwLink HwLearnLink(const HwFrame* frame, const HwArea* area, int link);
// Adds what the guide, and for V also U, say about the block.
void HwFollowLink(const HwWalk* walk, const HwSite* site, const HwLink* link,
                  int plane, HwBase* base);

// ---- learned.c

// These need HwMayLearn.
void HwFindMatches(const HwWalk* walk, const HwSite* site, HwMatches* matches);
void HwPredictLearned(const HwWalk* walk, const HwSite* site,
                      const HwMatches* matches, HwBase* base);
// The first 16 coefficients of what the graph leaves of each match.
void HwMimicMatches(const HwWalk* walk, const HwSite* site,
                    const HwMatches* matches, HwExamples* examples);
// Takes their mean away, as the block's prediction does, and weighs them.
void HwCentreMatches(const HwWalk* walk, const HwSite* site,
                     const HwMatches* matches, HwExamples* examples);

// ---- hybrid.c

// `matches` are for the learned mode. U and V share one basis, which must serve
// `count` values.
void HwLearnHybridBasis(const HwWalk* walk, const HwSite* site, int mode,
                        const HwMatches* matches, int count, HwBasis* basis);

HW_INLINE int HwLearns(const HwFrame* frame) {
  return frame->job->header.K < 16;
}

// How many basis vectors are sure to be the model's.
HW_INLINE int HwKeptVectors(const HwFrame* frame) {
  const HwHeader* header = &frame->job->header;
  return header->flags & HW_FLAG_OWN_ENGINE ? 0 : header->K;
}

// The last vector has no choice, so K = 15 learns none.
HW_INLINE int HwHasHybridBasis(const HwFrame* frame, const HwSite* site,
                               int mode) {
  return (site->area.group == kLuma
              ? mode == kLearned
              : mode < kFlat && frame->parameters.turns_chroma) &&
         HwKeptVectors(frame) < 15;
}

// Whether a plane's values reach the learned vectors.
HW_INLINE int HwIsTurned(const HwFrame* frame, const HwSite* site,
                         const HwBlock* block, int plane) {
  return HwHasHybridBasis(frame, site, block->mode) &&
         block->counts[plane] > HwKeptVectors(frame);
}

// The place just above such a block is always there to match.
HW_INLINE int HwMayLearn(const HwFrame* frame, const HwArea* area) {
  return area->group == kLuma && frame->parameters.has_matches &&
         HwMax(area->width, area->height) <= kMaxLearnedSide && area->x > 0 &&
         area->y > area->height;
}

HW_INLINE int HwIsOutside(const HwFrame* frame, const HwArea* area) {
  return area->x >= HwShrunk(frame, area->group, frame->job->header.width) ||
         area->y >= HwShrunk(frame, area->group, frame->job->header.height);
}

HW_INLINE int HwMaySplit(const HwFrame* frame, const HwArea* area, int split) {
  if (split == kQuarters) return area->width == area->height && area->width > 4;
  return HwFamilyOf(area->width >> (split == kSideBySide),
                    area->height >> (split == kStacked)) <
         frame->model->header.families;
}

HW_INLINE int HwPartsOf(int split) { return split == kQuarters ? 4 : 2; }

HW_INLINE HwArea HwPartOf(HwArea area, int split, int part) {
  area.half = split == kQuarters ? kNoHalf : kFirstHalf + part;
  if (split != kStacked) area.width /= 2, area.x += part % 2 * area.width;
  if (split != kSideBySide) {
    area.height /= 2;
    area.y += (split == kQuarters ? part / 2 : part) * area.height;
  }
  return area;
}

// The first parts of a superblock's luma have step levels of their own.
HW_INLINE int HwPartsHaveLevels(const HwFrame* frame, const HwArea* area) {
  return frame->parameters.has_levels && area->group == kLuma &&
         area->width * area->height == kArea;
}

// A block's graph, and whether it is transposed.
typedef struct {
  const HwGraph* graph;
  int transposed;
} HwView;

HW_INLINE HwView HwViewOf(const HwModel* model, const HwSite* site, int mode,
                          int spatial) {
  const HwFamilyModel* family = &model->families[site->family];
  const int graphs = model->header.graphs[site->family];
  if (mode < kFlat) {
    return (HwView){&family->graphs[mode & (graphs - 1)],
                    site->tall || mode >= graphs};
  }
  if (mode == kLearned) return (HwView){&family->graphs[graphs], site->tall};
  return (HwView){spatial ? &family->spatial : &family->plain, site->tall};
}

HW_INLINE HwBlockTransform HwTransformOf(const HwFrame* frame,
                                         const HwSite* site, HwView view,
                                         const HwBase* base) {
  const HwWeights* weights = &frame->weights[site->area.group];
  return (HwBlockTransform){
      .width = site->area.width,
      .height = site->area.height,
      .across = HwDctOf(frame->model, site->area.width),
      .down = HwDctOf(frame->model, site->area.height),
      .graph = view.graph,
      .transposed = view.transposed,
      .leading_weights = weights->leading[view.graph->number],
      .weights = weights->grid,
      .base = base->samples,
      .base_stride = base->stride,
      .boundary = base->boundaries[view.transposed]};
}

#endif  // HYBRIDWEBP_LOSSY_BLOCK_H_
