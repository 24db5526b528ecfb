// A quick guess at what a residual will cost. Each coefficient costs its error
// or, if that is less, a price that grows with its position and its size.

#include <math.h>

#include "legacy/encoder/encoder.h"

enum { kEstimateOne = 256 };
// What a small value costs.
static const float kSpatialBits = 3.5f, kFirstBits = 1.2f;
static const float kBitsPerPlaceOctave = 0.5f;
static const float kBitsPerOctave = 0.7f;  // Of the squared size.

void HwLegacyPrepareEstimates(HwGraphEncoder* encoder) {
  for (int kind = 0; kind <= kKinds; ++kind) {
    HwEstimateTables* tables = &encoder->estimates[kind];
    const int spatial = kind == kKinds;
    for (int i = 0; i < kMaxPixels; ++i) {
      const float price = spatial
                              ? kSpatialBits
                              : kFirstBits + kBitsPerPlaceOctave * log2f(i + 1);
      tables->scales[i] =
          spatial ? 1
                  : 256.0f / encoder->tile.model->tables->step_weights[kind][i];
      tables->floors[i] = kEstimateOne * price;
      // A float's bits over 2^23 are close to its logarithm plus 127.
      tables->bases[i] =
          kEstimateOne *
          (price - kBitsPerOctave * (127 + log2f(tables->floors[i])));
    }
  }
}

float HwLegacyEstimate(const HwGraphEncoder* encoder, const HwSite* site,
                       int spatial, const int16_t* coefficients) {
  const float unit = HwStepsPerUnit(site);
  const int sum = encoder->tile.kernels->estimate(
      coefficients, HwEstimatesOf(encoder, site, spatial),
      unit * unit * encoder->bits_per_error * kEstimateOne,
      kEstimateOne * kBitsPerOctave * 0x1p-23f, HwArea(site->kind));
  return sum * (1.0f / kEstimateOne);
}
