// The state of the graph profile's encoder. Prices are in bits; distortion is
// turned into bits by the macroblock's rate-distortion slope.

#ifndef HYBRIDWEBP_LEGACY_ENCODER_H_
#define HYBRIDWEBP_LEGACY_ENCODER_H_

#include "legacy/encoder/source.h"
#include "legacy/syntax.h"

enum { kMaxCopies = 9, kMaxCandidates = kModes + kMaxCopies };

// What one value of `method` tries.
typedef struct {
  uint8_t modes[kKinds];      // How many of the cheapest trained modes.
  uint8_t finalists[kKinds];  // How many candidates are really quantised.
  uint8_t links;              // For each chroma mode.
  uint8_t learned;            // Whether luma's learned mode is a candidate.
  uint8_t least_split[3];     // A luma block that costs fewer bits stays whole.
} HwEffort;

// The price of each level in one context, its sign included.
typedef struct {
  float level[kUnaryBins + 1];  // The last stands for all larger ones.
  float end, more;
} HwLevelPrices;

// A block as it will be written.
typedef struct {
  HwSite site;
  HwBlock block;
  HW_ALIGNED int16_t prediction[kMaxPixels];
} HwChoice;

// Where blocks of the source have been seen before, by hash.
typedef struct {
  uint32_t* places[2];  // For 4x4 and 8x8 blocks; NULL until needed.
  int bits;
} HwCopyIndex;

typedef struct {
  HwGraphTile tile;
  HwCoder coder;
  HwLegacySource* source;
  HwEffort effort;
  int disabled;  // HW_TOOL_*
  float bit_prices[256][2];
  HwLevelPrices level_prices[kSets][kBands][kNeighbourClasses][kMeanClasses][2];
  HwEstimateTables
      estimates[kKinds + 1];  // By kind, and last for spatial residuals.
  HwCopyIndex copies;
  // Each candidate's prediction, residual and coefficients.
  HW_ALIGNED int16_t scratch[3 * kMaxCandidates * kMaxPixels];

  // The current macroblock.
  int synthetic;              // It looks drawn, not photographed.
  float bits_per_error;       // For an error of one step, squared.
  HwChoice luma[1 + 4 + 16];  // A quadtree: node n has children 4n + 1 on.
  uint8_t split[1 + 4];
  HwChoice chroma[2];
} HwGraphEncoder;

// ---- log.c

void HwLegacyLogSource(HwLegacyLog* log, const HwLegacySource* source);

// ---- quality.c

HwEffort HwLegacyEffortOf(int method);
void HwLegacyChooseBaseSteps(HwGraphTile* tile);
// Sets the macroblock's step level, slope and `synthetic`.
void HwLegacyChooseQuantiser(HwGraphEncoder* encoder);

// ---- trellis.c

void HwLegacyRefreshLevelPrices(HwGraphEncoder* encoder);
// Sets the block's values, and returns their price with that of their error.
float HwLegacyQuantise(HwGraphEncoder* encoder, const HwSite* site,
                       const int16_t* coefficients, HwBlock* block);

// ---- estimate.c

void HwLegacyPrepareEstimates(HwGraphEncoder* encoder);
// A quick guess at what HwLegacyQuantise would return.
float HwLegacyEstimate(const HwGraphEncoder* encoder, const HwSite* site,
                       int spatial, const int16_t* coefficients);

// ---- search_luma.c and search_chroma.c

// Both leave their choices in the encoder, and reconstructed in the frame.
void HwLegacySearchLuma(HwGraphEncoder* encoder);
void HwLegacySearchChroma(HwGraphEncoder* encoder);

// ---- copies.c

// Adds the blocks that end in the current macroblock.
void HwLegacyIndexCopies(HwGraphEncoder* encoder);
// Returns the number of distinct, usable vectors that it wrote.
int HwLegacyFindCopies(const HwGraphEncoder* encoder, const HwSite* site,
                       HwVector vectors[kMaxCopies]);

// Returns the price of what has been coded with kPrice since the last call.
HW_INLINE float HwTakePrice(HwGraphEncoder* encoder) {
  const float price = encoder->coder.price;
  encoder->coder.price = 0;
  return price;
}

HW_INLINE const HwEstimateTables* HwEstimatesOf(const HwGraphEncoder* encoder,
                                                const HwSite* site,
                                                int spatial) {
  return &encoder->estimates[spatial ? kKinds : site->kind];
}

HW_INLINE float HwStepsPerUnit(const HwSite* site) {
  return (float)(1 << (kStepBits - kFineBits)) / site->step;
}

HW_INLINE int HwUses(const HwGraphEncoder* encoder, int tool) {
  return !(encoder->disabled & tool);
}

static inline void HwLoadSource(const HwGraphEncoder* encoder,
                                const HwSite* site, int16_t* source) {
  const int side = HwSide(site->kind);
  for (int y = 0; y < side; ++y) {
    const int16_t* row =
        HwSourceAt(encoder->source, site->plane, site->x, site->y + y);
    for (int x = 0; x < side; x += 4) memcpy(source + y * side + x, row + x, 8);
  }
}

// `count` is a multiple of 16.
HW_INLINE void HwSubtract(const int16_t* restrict source,
                          const int16_t* restrict prediction, int count,
                          int16_t* restrict residual) {
  for (int i = 0; i < count; i += 16) {
    for (int j = 0; j < 16; ++j) {
      residual[i + j] = source[i + j] - prediction[i + j];
    }
  }
}

#endif  // HYBRIDWEBP_LEGACY_ENCODER_H_
