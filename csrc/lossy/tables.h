// A model file: HwModelHeader, HwTables, and then the graphs of each family.
// docs/lossy.md says what each table means.

#ifndef HYBRIDWEBP_LOSSY_TABLES_H_
#define HYBRIDWEBP_LOSSY_TABLES_H_

#include <stdint.h>

// A block shape and its transpose, which share their graphs.
typedef struct {
  int width, height;  // The width is never the smaller.
  int leading;        // How many DCT coefficients a graph predicts and rotates.
} HwFamily;

enum { kFamilies = 9 };
extern const HwFamily kHwFamilies[kFamilies];

// A tool is a step of decoding that only the models which state it get.
enum { kSeamTool = 1, kMotionTool = 2, kKnownTools = kSeamTool | kMotionTool };

extern const uint8_t kHwModelMagic[4];

typedef struct {
  uint8_t magic[4];
  uint32_t hash;  // The CRC of all that follows.
  // How many the tables are for. Any other change to HwTables needs a tool.
  uint8_t families;
  uint8_t tools;
  // A power of two. The learned mode's graph follows them.
  uint8_t graphs[kFamilies];
  uint8_t reflections[kFamilies];  // How many make up a graph's rotation.
} HwModelHeader;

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
  kMoved,
};

// Luma has a tree of blocks, and U and V share another.
enum { kLuma, kChroma, kGroups };

// A network gives the logit of each binary decision about a block.
enum {
  kSplitNode,
  kQuarterNode,
  kLengthwiseNode,
  kLearnedNode,
  kLinkTree,
  kScaleOutputs = kLinkTree + 3,  // The sizes to expect of each plane's values.
  kCodedNodes = kScaleOutputs + 2,
  kExactNode = kCodedNodes + 9,
  kCopyNode,
  kSolidNode,
  kExactTree,
  kSpatialNode = kExactTree + 3,
  kModeTree = 32,
  kOutputs = 64,
  // A split needs no later ones, and a photo's block only the mode tree.
  kFirstOutputs = 16,
};

// A moving picture has networks of its own, with the same splits and scales.
enum {
  kSteeredNode = kLearnedNode,
  kCandidateNodes = kModeTree,
  kCandidates = 6,
  kOriginNodes = kCandidateNodes + kCandidates - 1,  // If it is steered.
  kBothNode = kOriginNodes + kCandidates - 1,
  kFutureNode,
  kMovedNode = kOutputs - 1,
  kMotionTokens = 49,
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
  kSquashSteps = 256,  // Logits, sixteen to a unit, from -8.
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
  kSymbols = 7,
  kFirstTail = 3,  // From this level on, a second symbol says more.
  kFirstEscape = kFirstTail + kSymbols - 1,
  kEscapeClasses = 24,
  kGolombBins = 16,
  kBlendBits = 6,
};

enum {
  kTaps = 12,
  // Each tap within a narrow limit, then each opposite pair within a wide one.
  kTerms = kTaps + kTaps / 2,
  kActivities = 3,
  kWays = 6,  // None, four directions, and that of the exact modes.
  kTextures = 2 * kActivities * kWays,
  kPlaces = 16 * kActivities + 1,
  kFilterBits = 7,
};

typedef struct {
  int8_t textures[kTextures][kTerms];
  int8_t places[kPlaces][kTaps][16];  // By sample.
} HwFilterTables;

typedef struct {
  int8_t embeddings[kTokens][kEmbedding];
  HwNetworkTables networks[kGroups];
  HwNetworkTables advisers[kGroups];
  // The weights of the running mean, the nearby values and the network's scale.
  uint8_t blends[kSets][kBands][3];
  // As steps of the squash: the odds of each symbol against all later ones.
  uint8_t heads[kSets][kBands][2][kSymbols - 1][kClasses];
  uint8_t tails[kSets][2][kSymbols - 1][kEscapeClasses];
  uint8_t escapes[kGolombBins][kEscapeClasses];
  HwFilterTables filters[kGroups];
} HwTables;

// These follow, in a model with the motion tool.
typedef struct {
  int8_t embeddings[kMotionTokens][kEmbedding];
  HwNetworkTables networks[kGroups];
  HwFilterTables filters[kGroups];
} HwMotionTables;

#endif  // HYBRIDWEBP_LOSSY_TABLES_H_
