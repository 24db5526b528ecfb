// A trained model, as graph-2.bin holds it: HwTables, and then the graphs of
// each family. docs/lossy.md says what each table means.
//
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_GRAPH_TABLES_H_
#define HYBRIDWEBP_GRAPH_TABLES_H_

#include <stdint.h>

// A block shape and its transpose, which share their graphs.
typedef struct {
  int width, height;  // The width is never the smaller.
  int graphs;         // A power of two. The learned mode's graph follows them.
  int leading;        // How many DCT coefficients a graph predicts and rotates.
  int reflections;    // How many make up the rotation.
} HwFamily;

enum { kFamilies = 7 };
extern const HwFamily kHwFamilies[kFamilies];

// Fraction bits of a graph's stored predictor.
enum { kPredictorBits = 5 };

// Numbers below these are trained modes.
enum {
  kFlat = 32,
  kTrueMotion,
  kVertical,
  kHorizontal,
  kSolid,
  kCopy,
  kLearned,
};

// Luma has a tree of blocks, and U and V share another.
enum { kLuma, kChroma, kGroups };

// A network gives the logit of each binary decision about a block.
enum {
  kSplitNode,
  kQuarterNode,
  kLengthwiseNode,
  kLearnedNode,
  kExactNode,
  kCopyNode,
  kSolidNode,
  kExactTree,
  kLinkTree = kExactTree + 3,
  kCodedNodes = kLinkTree + 3,
  kSpatialNode = kCodedNodes + 9,
  kScaleOutputs,  // Not decisions: the sizes to expect of each plane's values.
  kModeTree = 32,
  kOutputs = 64,
};

enum {
  kTokens = 512,  // A token names a neighbour's shape and mode.
  kEmbedding = 8,
  kNeighbours = 4,
  kMeasures = 16,
  kInputs = kNeighbours * kEmbedding + kMeasures,
  kHints = 16,  // More inputs, from the source, for the encoder's advisers.
  kHidden = 32,
  kUnitBits = 6,    // Of inputs, hidden units and logits.
  kWeightBits = 5,  // Of a network's weights.
  kBiasBits = 3,
  kSquashSteps = 192,  // Sixteen to a unit, from -6.
};

typedef struct {
  int8_t first[kInputs + kHints][kHidden];
  int8_t first_biases[kFamilies][kHidden];
  int8_t second[kFamilies][kOutputs][kHidden];
  int8_t second_biases[kFamilies][kOutputs];
} HwNetworkTables;

// The contexts of a coefficient.
enum {
  kSets = 8,  // Four sizes of luma, two of chroma, learned and spatial.
  kBands = 19,
  kLearnedBands = 3,  // The last ones, for the first learned vectors.
  kClasses = 16,
  kUnaryBins = 6,
  kEndBins = kUnaryBins,  // After a level of 1, and after a larger one.
  kBins = 8,
  kEscapeClasses = 24,
  kGolombBins = 16,
  kBlendBits = 6,
};

enum {
  kTaps = 12,
  kActivities = 3,
  kWays = 6,  // None, four directions, and that of the exact modes.
  kTextures = 2 * kActivities * kWays,
  kPlaces = 16 * kActivities + 1,
  kFilterBits = 7,
};

typedef struct {
  int8_t textures[kTextures][2]
                 [kTaps];             // Within the narrow and the wide limit.
  int8_t places[kPlaces][kTaps][16];  // Within the narrow one, by sample.
} HwFilterTables;

typedef struct {
  int8_t embeddings[kTokens][kEmbedding];
  HwNetworkTables networks[kGroups];
  HwNetworkTables advisers[kGroups];
  uint8_t squash[kSquashSteps];
  // The weights of the running mean, the nearby values and the network's scale.
  uint8_t blends[kSets][kBands][3];
  uint8_t levels[kSets][kBands][2][kBins][kClasses];
  uint8_t escapes[kEscapeClasses][kGolombBins];
  HwFilterTables filters[kGroups];
} HwTables;

#endif  // HYBRIDWEBP_GRAPH_TABLES_H_
