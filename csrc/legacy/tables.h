// A trained model, as graph-1.bin holds it: little-endian
// 16-bit integers. docs/format-1.md says what each table means.

#ifndef HYBRIDWEBP_LEGACY_TABLES_H_
#define HYBRIDWEBP_LEGACY_TABLES_H_

#include <stdint.h>

// The kinds of block. Each has its own graphs.
enum { kLuma4, kLuma8, kLuma16, kChroma, kKinds };

enum {
  kTrained4 = 32,
  kTrained8 = 32,
  kTrained16 = 16,
  kTrainedChroma = 8,
  // After the trained modes' transforms come these two.
  kExactTransform = 0,
  kLearnedTransform = 1,
  kTransforms4 = kTrained4 + 2,
  kTransforms8 = kTrained8 + 2,
  kTransforms16 = kTrained16 + 2,
  kTransformsChroma = kTrainedChroma + 1,
};

// Numbers below these are trained modes.
enum { kFlat = 32, kVertical, kHorizontal, kTrueMotion, kCopy, kLearned };
enum { kModes = 38 };

// Side information: each binary decision is a node, and its logit is the sum
// of one slot from each of four features.
enum {
  kNodes = 55,
  kFeatures = 4,
  kModeSlots = 3 * kModes + 1,
  kSlopeSlots = 16,
  kEnergySlots = 8,
  kSlots = 2 * kModeSlots + kSlopeSlots + kEnergySlots,
  kLogitBits = 10,
  kSquashSteps = 192,  // Sixteen to a unit, from -6.
};

// The contexts of a coefficient.
enum {
  kSets = 6,  // The three luma kinds, U, V and spatial residuals.
  kBands = 15,
  kNeighbourClasses = 6,
  kMeanClasses = 14,
  kUnaryBins = 7,
  kEndBin = kUnaryBins,
  kBins = 8,
  kGolombCodes = kMeanClasses + 2,  // And the two components of a vector.
  kGolombBins = 14,
};

enum { kFilterTaps = 28, kFilterPlaces = 19, kFilterTextures = 16 };

typedef struct {
  // [mode][boundary sample][pixel]
  int16_t predictors4[kTrained4][14][16];
  int16_t predictors8[kTrained8][28][64];
  int16_t predictors16[kTrained16][56][256];
  int16_t predictors_chroma[kTrainedChroma][28][64];
  // [transform][coefficient][pixel]
  int16_t bases4[kTransforms4][16][16];
  int16_t bases8[kTransforms8][64][64];
  int16_t bases_chroma[kTransformsChroma][64][64];
  // A 16x16 transform is separable, then ordered, and then its first 64
  // coefficients are turned once more.
  int16_t vertical16[kTransforms16][16][16];
  int16_t horizontal16[kTransforms16][16][16];
  int16_t order16[kTransforms16][256];
  int16_t bases16[kTransforms16][64][64];
  int16_t step_weights[kKinds][256];
  int16_t learning_prior[12][12];
  int16_t squash[kSquashSteps];
  int16_t logits[kKinds][kSlots][kNodes];
  int16_t levels[kSets][kBands][kNeighbourClasses][kMeanClasses][2][kBins];
  int16_t golomb[kGolombCodes][kGolombBins];
  int16_t filters[kFilterPlaces][kFilterTextures][kFilterTaps][16];
} HwLegacyTables;

#endif  // HYBRIDWEBP_LEGACY_TABLES_H_
