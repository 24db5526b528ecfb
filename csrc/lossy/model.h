// A trained model, laid out for the kernels. It never changes once loaded.

#ifndef HYBRIDWEBP_LOSSY_MODEL_H_
#define HYBRIDWEBP_LOSSY_MODEL_H_

#include "lossy/lossy.h"
#include "lossy/shares.h"

// Every buffer of a block has rows of this length, so `32 * y + x` is a place.
enum { kSide = 32, kArea = kSide * kSide };
enum { kMaxLeading = 64, kMaxBoundary = 164 };
// The most that a model may have, in a family and in all.
enum { kMaxGraphs = kFlat, kAllGraphs = 192 };
_Static_assert(2 + 2 * (kAllGraphs + kFamilies * (kLearned - kFlat)) <= kTokens,
               "every mode needs its two tokens");
enum { kRotationBits = 13 };
enum { kLines = 2 };  // How thick a block's boundary is.
enum { kMaxLearnedSide = 16, kMimicBits = 12 };

// A Gaussian graph over a block and its boundary, in the block's DCT. Its
// conditional mean predicts, and the eigenvectors of what is left transform.
typedef struct {
  int number;  // Among all graphs.
  int leading;
  const int8_t* predictor;
  const int16_t *forward, *inverse;
  // Each of these is for the graph as stored, and then for its transpose.
  const uint16_t* places[2];  // Of the coefficients, in coding order.
  uint8_t extents[2];         // Columns that hold predicted coefficients.
} HwGraph;

typedef struct {
  int first_token;
  HwGraph graphs[kMaxGraphs + 1];
  HwGraph plain, spatial;  // Neither predicts nor rotates.
  // From a block with the lines above and left of it, in row order, to the
  // first 16 coefficients of what the learned mode's graph leaves of it.
  const int16_t* mimics[2];
} HwFamilyModel;

typedef struct {
  HW_ALIGNED int8_t first[(kInputs + kHints) * kHidden];
  HW_ALIGNED int8_t second[kFamilies][kOutputs * kHidden];  // By kFirstOutputs.
  HW_ALIGNED int32_t first_biases[kFamilies][kHidden];
  HW_ALIGNED int32_t second_biases[kFamilies][kOutputs];
} HwNetwork;

// The orthonormal DCT, as [frequency][position] and transposed.
typedef struct {
  HW_ALIGNED float rows[kArea];
  HW_ALIGNED float columns[kArea];
} HwDct;

typedef struct {
  HwShares heads[2][kClasses];   // First by `odd`.
  int32_t blend[3], mean_shift;  // Fixed, but quickest to find here.
} HwBandContexts;

// The distributions of a residual's values.
typedef struct {
  HwBandContexts bands[kSets][kBands];
  HwShares tails[kSets][2][kEscapeClasses];  // In band 0, and in the others.
  int16_t escapes[kEscapeClasses][kGolombBins];
} HwValueContexts;

struct HwModel {
  HwDct dcts[4];
  HwNetwork networks[kGroups], advisers[kGroups], movers[kGroups];
  HW_ALIGNED int16_t embeddings[kTokens][kEmbedding];
  HW_ALIGNED int16_t motion_embeddings[kMotionTokens][kEmbedding];
  // For still pictures, and for moving ones.
  HW_ALIGNED int16_t filter_places[2][kGroups][kPlaces][kTaps][16];
  HwFamilyModel families[kFamilies];
  HwValueContexts contexts;      // As a strand starts with them.
  int16_t squash[kSquashSteps];  // The probability for each logit.
  HwModelHeader header;
  HwTables tables;
  HwMotionTables motion_tables;
  HW_ALIGNED int16_t memory[];
};

// Returns where in the file the tables start.
size_t HwReadModelHeader(const uint8_t* data, HwModelHeader* header);
// Returns their size in the file. Without a `model`, it reads nothing.
size_t HwReadTables(const HwModelHeader* header, const uint8_t* data,
                    HwModel* model);
// Fills in `squash` and `contexts`, from the tables.
void HwExpandContexts(HwModel* model);

// HwLog2 of a power of two, which some processors find much sooner.
HW_INLINE int HwLogOfSide(int side) { return __builtin_ctz(side); }

HW_INLINE const HwDct* HwDctOf(const HwModel* model, int side) {
  return &model->dcts[HwLogOfSide(side) - 2];
}

// kFamilies if no block has this shape.
HW_INLINE int HwFamilyOf(int width, int height) {
  enum { kNone = kFamilies };
  static const int8_t kNumbers[5][5] = {{kNone, kNone, kNone, kNone, kNone},
                                        {kNone, 0, 1, 3, kNone},
                                        {kNone, 1, 2, 4, 8},
                                        {kNone, 3, 4, 5, 7},
                                        {kNone, kNone, 8, 7, 6}};
  return kNumbers[HwLogOfSide(width) - 1][HwLogOfSide(height) - 1];
}

// Calls a function with constants for the shape, since the ends of short loops
// of varying length cost more time than their bodies.
#define HW_SHAPE_CASE(function, width, height, ...)             \
  case 4 * (width / 8 - width / 32) + height / 8 - height / 32: \
    function(width, height, __VA_ARGS__);                       \
    break;
#define HW_BY_SHAPE(function, width, height, ...)              \
  switch (4 * HwLogOfSide(width) + HwLogOfSide(height) - 10) { \
    HW_SHAPE_CASE(function, 4, 4, __VA_ARGS__)                 \
    HW_SHAPE_CASE(function, 4, 8, __VA_ARGS__)                 \
    HW_SHAPE_CASE(function, 4, 16, __VA_ARGS__)                \
    HW_SHAPE_CASE(function, 8, 4, __VA_ARGS__)                 \
    HW_SHAPE_CASE(function, 8, 8, __VA_ARGS__)                 \
    HW_SHAPE_CASE(function, 8, 16, __VA_ARGS__)                \
    HW_SHAPE_CASE(function, 16, 4, __VA_ARGS__)                \
    HW_SHAPE_CASE(function, 16, 8, __VA_ARGS__)                \
    HW_SHAPE_CASE(function, 16, 16, __VA_ARGS__)               \
    HW_SHAPE_CASE(function, 8, 32, __VA_ARGS__)                \
    HW_SHAPE_CASE(function, 16, 32, __VA_ARGS__)               \
    HW_SHAPE_CASE(function, 32, 8, __VA_ARGS__)                \
    HW_SHAPE_CASE(function, 32, 16, __VA_ARGS__)               \
    HW_SHAPE_CASE(function, 32, 32, __VA_ARGS__)               \
    default:                                                   \
      __builtin_unreachable();                                 \
  }

// A square has each graph twice: as stored, and transposed.
HW_INLINE int HwTrainedModes(const HwModelHeader* header, int family) {
  const HwFamily* facts = &kHwFamilies[family];
  return header->graphs[family] << (facts->width == facts->height);
}

HW_INLINE const HwFilterTables* HwFiltersOf(const HwModel* model,
                                            int is_moving) {
  return is_moving ? model->motion_tables.filters : model->tables.filters;
}

// How far the boundary's inner line goes on past the block.
HW_INLINE int HwOverhang(int width, int height) {
  return HwMin(HwMin(width, height), 16);
}

// The boundary without its two overhangs.
HW_INLINE int HwTemplateLength(int width, int height) {
  return kLines * (kLines + width + height);
}

HW_INLINE int HwBoundaryLength(int width, int height) {
  return HwTemplateLength(width, height) + 2 * HwOverhang(width, height);
}

// The modes that repeat samples as they are, for drawings and text.
HW_INLINE int HwIsExact(int mode) { return mode >= kFlat && mode <= kCopy; }

#endif  // HYBRIDWEBP_LOSSY_MODEL_H_
