// The arithmetic that takes the search's time. Like the decoder's kernels, each
// is written once, and gives the same bits on every processor.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_KERNELS_H_
#define HYBRIDWEBP_LOSSY_ENCODER_KERNELS_H_

#include "lossy/values.h"

// Tables for guessing what coefficients will cost.
typedef struct {
  // The reciprocals of HwWeights' tables; the grid's for each block width.
  HW_ALIGNED float leading[kAllGraphs][kMaxLeading];
  HW_ALIGNED float grids[4][kArea];
  // What a small value costs, by its index or its place.
  HW_ALIGNED float leading_bits[kMaxLeading];
  HW_ALIGNED float grid_bits[kArea];
  float spatial_bits, bits_per_octave;
} HwEstimator;

// What a base leaves of a block, in steps, and the guessed cost of that.
typedef struct {
  HW_ALIGNED float coefficients[kArea];
  HW_ALIGNED float costs[kArea];
  const HwEstimator* estimator;
  float step,
      slope;  // The slope is the bits that an error of one step is worth.
  float cost;
} HwSpectrum;

// In sixteenths of a bit, for each class of context, with the sign.
enum { kPriceOne = 16, kZeroPriceOne = 32 };
enum { kTopPriced = 6 };  // This level stands for all larger ones.
typedef struct {
  uint8_t more[2][kTopPriced + 1][kClasses];  // By `odd` and level.
  uint8_t last[2][kTopPriced + 1][kClasses];
} HwBandPrices;

// A path's price before it can be reached.
static const float kHwUnreachable = 1e30f;
// With the odd quantiser, 0 beats 3 steps for longer than distance says.
static const float kHwLeastEvenValue = 1.9f;

// The level of one parity that lies nearest a size, in each of the quantiser's
// states.
typedef struct {
  HW_ALIGNED float magnitudes[8];
  HW_ALIGNED float units[8], last_units[8];  // Bits, of HwBandPrices' tables.
  uint8_t priced[2];                         // Its level there, by `odd`.
} HwLevelChoice;

// One for each whole size, and one more from kHwLeastEvenValue on.
enum { kChoiceSizes = 2 * kTopPriced + 4 + 1 };

typedef struct {
  HwScan scan;
  const HwSpectrum* spectrum;
  const float* leading;  // Stands for the spectrum at the first places.
  const HwBandPrices* prices;
  const HwLevelChoice (*choices)[2];
  const uint8_t (*blends)[3];
  float flag_prices[2];  // Of saying that there is no residual, or one.
} HwQuantisation;

// Sums over the squares of 2x2 samples above and left of each place: of the
// slopes' squares and their product, and of the samples.
typedef struct {
  HW_ALIGNED float sums[kSide / 2 + 1][kSide / 2 + 1][4];
} HwSlopeSums;

// Of the terms that a change weighs, and last of the error, in squared steps.
typedef struct {
  float sums[kActivities][kChangeCount][kChangeCount + 1];
} HwFilterMoments;

typedef struct {
  // `weights` are those of R, G and B in Y, U and V.
  void (*convert_row)(const void* row, int depth, int channels,
                      const float weights[3][3], int count,
                      int16_t* const out[3]);
  // Fills a spectrum whose estimator, step and slope are set.
  void (*analyse)(const HwBlockTransform* block, const int16_t* source,
                  ptrdiff_t stride, int spatial, HwSpectrum* spectrum);
  // Writes the graph's leading coefficients, and guesses the block's cost.
  float (*try_graph)(const HwBlockTransform* block, const HwSpectrum* spectrum,
                     float* leading);
  // Turns coefficients to the basis, and returns the change in the guess.
  float (*turn)(const HwBasis* basis, const HwSpectrum* spectrum,
                float* leading);
  // Finds the cheapest values. Returns their price with that of their error.
  float (*quantise)(const HwQuantisation* task, int16_t* values,
                    int16_t* count);
  void (*sum_slopes)(const int16_t* const* planes, int count, ptrdiff_t stride,
                     int side, HwSlopeSums* out);
  // `source` starts at the band's first line.
  // The goal lies the share `kept` of the way from the source to no filtering.
  void (*gather_moments)(const HwBand* band, HwPlane source, float kept,
                         HwFilterMoments* out);
  // For training: each cell's step or 0 if it is not filtered, texture and
  // place.
  void (*note_classes)(const HwBand* band, int16_t* out);
} HwSearchKernels;

extern const HwSearchKernels kHwPlainSearchKernels, kHwVectorSearchKernels;

HW_INLINE const HwSearchKernels* HwSearchKernelsOf(const HwJob* job) {
  return HW_CHOOSE_KERNELS(job->plain_kernels, kHwPlainSearchKernels,
                           kHwVectorSearchKernels);
}

#endif  // HYBRIDWEBP_LOSSY_ENCODER_KERNELS_H_
