// The lossless coder's arithmetic. Eight rows are coded at once, one to a lane,
// each kSkew samples behind the row above so that its neighbours are ready.

#ifndef HYBRIDWEBP_LOSSLESS_KERNELS_KERNELS_H_
#define HYBRIDWEBP_LOSSLESS_KERNELS_KERNELS_H_

#include <stddef.h>

#include "common.h"

enum {
  kLanes = 8,
  kSkew = 2,
  kSlots = 2 * kLanes,  // The rows in work, and those above them.
  kMaxGuides = 2,       // Earlier channels that a channel has edges to.
  kMaxNodes = 32,       // A graph's neighbours, and the sample itself.
  kNearEdges = 7,       // The first edges make a small graph of their own.
  kMaxBlockSteps = 16,
  kOwnFeatures = 32,
  kGuideFeatures = 8,
  kMaxFeatures = kOwnFeatures + kMaxGuides * kGuideFeatures,
  kMaxUnits = 64,  // In a layer of the network.
  kOutputs = 8,
  kRepeats = 3,
  kActivationBits = 8,
  kWeightBits = 10,
  kProbabilityBits = 24,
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
  float weights[kMaxNodes], near_weights[kNearEdges];
} HwSampleGraph;

// Three layers. Each unit is its bias, an unused entry, and a weight for each
// input. The first layer has room for kMaxFeatures of them.
typedef struct {
  int units[2];
  const int16_t* weights;
} HwNetwork;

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
  void (*mix)(const HwCursor* cursor, const HwNetwork* network,
              const HwForecast* forecast, HwMixture* mixture);
  // Finds the shares of symbols->level.
  void (*measure)(const HwMixture* mixture, HwSymbols* symbols);
  // Finds the symbols whose shares hold `points`.
  void (*search)(const HwMixture* mixture, const int32_t points[kLanes],
                 HwSymbols* symbols);
  // Fills in the lanes' column. Unless `nodes` is 0, also writes a row of
  // weighted nodes for each lane: zeros where `counted` is 0 and not -1.
  void (*record)(const HwCursor* cursor, const int32_t levels[kLanes],
                 const int32_t counted[kLanes], int nodes, HwForecast* forecast,
                 float* rows);
  // Fades `above`, and adds the moments of `count` rows to it and to `left`.
  void (*gather)(const float* rows, int count, int nodes, float* above,
                 float* left);
  // Fits the weights to `left` and to the matrices from `above` on.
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
