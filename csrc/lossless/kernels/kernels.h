// The lossless coder's arithmetic. Eight rows are coded at once, one to a lane,
// each kSkew samples behind the row above so that its neighbours are ready.

#ifndef HYBRIDWEBP_LOSSLESS_KERNELS_KERNELS_H_
#define HYBRIDWEBP_LOSSLESS_KERNELS_KERNELS_H_

#include <stddef.h>

#include "base/vector/processor.h"

enum {
  kLanes = 8,
  kSkew = 2,
  kSlots = 2 * kLanes,  // The rows in work, and those above them.
  kMaxGuides = 2,       // Earlier channels that a channel has edges to.
  kMaxNodes = 32,       // A graph's neighbours, and the sample itself.
  kMaxBlockSteps = 16,
  kMatricesAbove =
      3,  // The blocks of the strip above that a block learns from.
  kOwnFeatures = 24,
  kGuideFeatures = 6,
  kMaxFeatures = kOwnFeatures + kMaxGuides * kGuideFeatures,
  kMaxUnits = 48,  // In a layer of the network.
  kOutputs = 8,
  kRepeats = 3,
  kActivationBits = 8,
  kWeightBits = 10,
  kProbabilityBits = 24,
  kMostNode =
      4095,  // Once weighted. A block's squares then sum within 31 bits.
};

// What is known of the samples that one step's lanes, and those above, are at.
typedef struct {
  float value[kSlots];    // The level, less that of the first colour channel.
  float error[kSlots];    // Of the graph's prediction.
  float spread[kSlots];   // A running mean of the error's size.
  float repeats[kSlots];  // A running mean of how often a value repeats.
} HwColumn;

enum { kColumnFloats = sizeof(HwColumn) / sizeof(float) };

// From a sample to its neighbour, in floats.
HW_INLINE int HwNeighbour(int dx, int dy) {
  return (dx + kSkew * dy) * kColumnFloats + dy;
}

typedef struct {
  int nodes;  // A multiple of 8. The last is the sample itself.
  // From the sample to each neighbour, in floats, and the channel that it is
  // in: 0 for the sample's own, 1 for the one before.
  int offsets[kMaxNodes], channels[kMaxNodes];
  float weights[kMaxNodes];
} HwSampleGraph;

// Three layers, in groups of eight units. A group has each unit's bias and a
// zero, then each unit's weights for inputs 0 and 1, then for 2 and 3, and so
// on. The first layer has room for kMaxFeatures inputs.
typedef struct {
  int units[2];
  const int16_t* weights;
} HwLosslessNetwork;

// Where a channel's lanes are.
typedef struct {
  float* at;                 // The first lane's value in its HwColumn.
  ptrdiff_t channel_floats;  // From there back to the channel before.
  int guides;
  int top_level;
} HwCursor;

typedef struct {
  float nodes[kMaxNodes][kLanes];  // Each less the mean of west and north.
  float origin[kLanes];            // A level is its value plus this.
  float centre[kLanes];            // The mean of west and north.
  float value[kLanes], scale[kLanes];
  float repeats[kRepeats][kLanes];             // Values likely to come exactly.
  int32_t features[kMaxFeatures / 2][kLanes];  // In pairs of 16 bits.
} HW_ALIGNED HwForecast;

typedef struct {
  int32_t nodes[kMaxNodes][kLanes];
} HW_ALIGNED HwWeighted;

// The distribution of a level: two bells, and a spike for each repeat.
typedef struct {
  float mean[2][kLanes], sharpness[2][kLanes], mass[2][kLanes];
  int32_t repeat[kRepeats][kLanes], repeat_mass[kRepeats][kLanes];
  int top_level;
} HW_ALIGNED HwMixture;

// Levels, and their shares of 1 << kProbabilityBits.
typedef struct {
  int32_t level[kLanes], start[kLanes], end[kLanes];
} HW_ALIGNED HwSymbols;

// Moments are matrices of `nodes` rows and columns. Only the 8x8 squares on and
// above the diagonal are used.
typedef struct {
  void (*forecast)(const HwCursor* cursor, const HwSampleGraph* graph,
                   HwForecast* forecast);
  void (*mix)(const HwCursor* cursor, const HwLosslessNetwork* network,
              const HwForecast* forecast, HwMixture* mixture);
  // Finds the shares of symbols->level.
  void (*measure)(const HwMixture* mixture, HwSymbols* symbols);
  // Finds the symbols whose shares hold `points`.
  void (*search)(const HwMixture* mixture, const int32_t points[kLanes],
                 HwSymbols* symbols);
  // Fills in the lanes' column.
  void (*record)(const HwCursor* cursor, const HwForecast* forecast,
                 const int32_t levels[kLanes]);
  // Weights the nodes for learning: with zero outside lanes `first` to `end`.
  void (*weigh)(const HwCursor* cursor, const HwForecast* forecast, int nodes,
                int first, int end, HwWeighted* out);
  // Replaces `above` with the moments of an even number of steps. Fades `left`,
  // and adds to it the new moments and some of the old.
  void (*gather)(const HwWeighted* steps, int count, int nodes, float fade,
                 float* above, float* left);
  // Fits the weights to `left` and to kMatricesAbove from `above` on.
  void (*learn)(const float* above, const float* left, HwSampleGraph* graph);
} HwLosslessKernels;

// The fastest variants that this processor runs, or else the plain ones.
const HwLosslessKernels* HwGetLosslessKernels(int plain);

extern const HwLosslessKernels kHwLosslessPlain;
extern const HwLosslessKernels kHwLosslessVector;  // If HW_HAS_FOUR_LANES.
extern const HwLosslessKernels kHwLosslessAvx2;    // On x86-64.

#if defined(__x86_64__) || defined(__aarch64__) || defined(__wasm_simd128__)
#define HW_HAS_FOUR_LANES
#endif

#endif  // HYBRIDWEBP_LOSSLESS_KERNELS_KERNELS_H_
