// Looks at a block's surroundings, predicts it, and adds its residual.

#ifndef HYBRIDWEBP_LEGACY_TILE_H_
#define HYBRIDWEBP_LEGACY_TILE_H_

#include "format1/frame.h"
#include "learner/transform.h"
#include "legacy/model.h"

enum {
  kStepBits = 6,  // The fraction bits of a quantiser step.
  kMinStep = 8,
  kMaxStep = (1 << 14) - 1,  // With values under 2^15, products fit 31 bits.
  kStepLevels = 8,
  kRecentVectors = 4,
  kSpatialSet = 5,
};

// Where chroma learns its edges to luma from.
enum { kUnlinked, kLinkAround, kLinkLeft, kLinkAbove, kLinks };

typedef struct {
  int16_t x, y;
} HwVector;

typedef struct {
  HwVector vectors[kRecentVectors];
} HwRecentVectors;

typedef struct {
  int16_t* rows[kFeatures];  // Of logits, one for each node.
} HwSideContext;

// The samples next to a block, less their mean: up the left side from below
// the block, the corner, and along the top.
typedef struct {
  int mean;
  int left_variation, top_variation;  // Summed from the corner along the block.
  int16_t samples[kMaxBoundary];
} HwBoundary;

// A block's place, and all that is known of it before it is coded.
typedef struct {
  int kind, plane;
  int x, y;  // In the tile's part of the plane.
  int step;
  int neighbour_class, first_mean;
  HwSideContext context;
  HwBoundary boundary;
} HwSite;

// What the file says about a block.
typedef struct {
  int mode;
  int link;     // Chroma only.
  int spatial;  // The residual is not transformed.
  HwVector vector;
  int count;                   // Of values, up to the last that is not zero.
  int16_t values[kMaxPixels];  // Multiples of the step.
} HwBlock;

// Adapts as the tile is coded.
typedef struct {
  int16_t logits[kKinds][kSlots][kNodes];
  int16_t levels[kSets][kBands][kNeighbourClasses][kMeanClasses][2][kBins];
  int16_t golomb[kGolombCodes][kGolombBins];
} HwProbabilities;

typedef struct {
  int mb_y;  // Plus one; 0 until the sums have been gathered.
  int32_t sums[kEdges][kEdges];
} HwStatistics;

// The current macroblock's learned graph. Each part is made when first needed.
typedef struct {
  int has_weights, has_rotation[3];
  int16_t weights[kEdges];
  HwTransform rotations[3];
} HwLearnedGraph;

// The weights of chroma's edges, with 8 fraction bits.
typedef struct {
  int luma_to[2];  // U and V.
  int u_to_v;
} HwLink;

typedef struct {
  const HwJob* job;
  const HwLegacyModel* model;
  const HwLegacyKernels* kernels;
  int base_steps[2];    // Luma and chroma.
  HwLegacyFrame frame;  // The tile's rows of the caller's frame.
  int top;
  int has_chroma, learns;
  HwStatus status;
  uint64_t checksum;
  HwProbabilities* probabilities;
  HwRecentVectors recent;
  HwStatistics* statistics;  // Of the last two macroblock rows.
  HwLegacyPlane
      guide;  // Luma at chroma's size: this macroblock row and the last.
  uint8_t* guide_memory;

  // The current macroblock.
  int mb_x, mb_y;
  HwLegacyMacroblock* macroblock;
  HwVector cell_vectors[4][4];
  HwLearnedGraph learned;
} HwGraphTile;

// ---- tile.c

// Close the tile even if this fails.
HwStatus HwLegacyOpenTile(const HwJob* job, int index,
                          const HwLegacyFrame* frame, HwGraphTile* tile);
void HwLegacyCloseTile(HwGraphTile* tile);
void HwLegacyStartMacroblock(HwGraphTile* tile, int mb_x, int mb_y);
void HwLegacySetStepLevel(HwGraphTile* tile, int level);
void HwLegacyFinishMacroblock(HwGraphTile* tile);

// ---- reconstruct.c

// Writes prediction + residual to the frame, and notes what was done there.
void HwLegacyReconstruct(HwGraphTile* tile, const HwSite* site,
                         const HwBlock* block, const int16_t* prediction);

// ---- context.c

void HwLegacyGatherGuideBoundary(const HwGraphTile* tile, HwBoundary* boundary);
void HwLegacySurveyLuma(const HwGraphTile* tile, int kind, int x, int y,
                        HwSite* site);
// For V, U must have been reconstructed.
void HwLegacySurveyChroma(const HwGraphTile* tile, int plane, HwSite* site);
HwSideContext HwLegacyStepContext(const HwGraphTile* tile);

// ---- predict.c

int HwLegacyCanCopy(const HwGraphTile* tile, int x, int y, int side,
                    HwVector vector);
// The trained and the exact modes, which need the boundary alone.
void HwLegacyPredictFromBoundary(const HwGraphTile* tile, int kind, int mode,
                                 const HwBoundary* boundary,
                                 int16_t* prediction);
void HwLegacyPredict(HwGraphTile* tile, const HwSite* site, int mode,
                     HwVector vector, int16_t* prediction);

// ---- learned.c

void HwLegacyPredictLearned(HwGraphTile* tile, const HwSite* site,
                            int16_t* prediction);
// Turns the first 16 coefficients of the model basis into the hybrid basis's.
const HwTransform* HwLegacyLearnedRotation(HwGraphTile* tile, int kind);

// ---- link.c

// Makes the guide under the current macroblock, once its luma is final.
void HwLegacyUpdateGuide(HwGraphTile* tile);
HwLink HwLegacyLearnLink(const HwGraphTile* tile, int link);
// What `mode` fails to predict of the guide.
void HwLegacyLumaSurprise(const HwGraphTile* tile, int mode, int16_t* surprise);
void HwLegacyFollowEdge(int weight, const int16_t* surprise,
                        int16_t* prediction);
// Adds V's share of the surprise in U, which must have been reconstructed.
void HwLegacyFollowU(const HwGraphTile* tile, const HwLink* link,
                     const int16_t* u_prediction, int16_t* v_prediction);

HW_INLINE int HwSetOf(const HwSite* site, const HwBlock* block) {
  return block->spatial ? kSpatialSet : site->kind + (site->plane == 2);
}

// `group` is a luma kind or, for chroma, whether the block is linked. Slot 0
// stands for no block.
HW_INLINE int HwModeSlot(int group, int mode) {
  return 1 + group * kModes + mode;
}

#endif  // HYBRIDWEBP_LEGACY_TILE_H_
