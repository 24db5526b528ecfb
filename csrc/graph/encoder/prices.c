// The tables that turn probabilities and coefficients into bits.

#include <math.h>

#include "graph/encoder/encoder.h"

// What a small value costs. All were tuned on the training set.
static const float kFirstBits = 1.7f;
static const float kBitsPerPlaceOctave = 0.5f;
static const float kSpatialBits = 2.5f;
static const float kBitsPerOctave = 0.55f;  // Of the error.

static void PrepareEstimator(const HwModel* model, const HwWeights* weights,
                             HwEstimator* estimator) {
  estimator->spatial_bits = kSpatialBits;
  estimator->bits_per_octave = kBitsPerOctave;
  for (int i = 0; i < kMaxLeading; ++i)
    estimator->leading_bits[i] =
        kFirstBits + kBitsPerPlaceOctave * log2f(i + 1);
  float diagonals[2 * kSide];
  for (int d = 0; d < 2 * kSide; ++d)
    diagonals[d] =
        kFirstBits + kBitsPerPlaceOctave * log2f(1 + d * (d + 2) * 0.5f);
  for (int place = 0; place < kArea; ++place) {
    const int u = place % kSide, v = place / kSide;
    estimator->grid_bits[place] = diagonals[u + v];
    for (int i = 0; i < 4; ++i) {
      estimator->grids[i][place] =
          u < 4 << i ? 1 / weights->grid[v * kSide + (u << (3 - i))] : 0;
    }
  }
  for (int f = 0; f < kFamilies; ++f) {
    for (int n = 0; n <= kHwFamilies[f].graphs; ++n) {
      const int number = model->families[f].graphs[n].number;
      for (int i = 0; i < kHwFamilies[f].leading; ++i)
        estimator->leading[number][i] = 1 / weights->leading[number][i];
    }
  }
}

void HwPreparePrices(HwEncoder* encoder) {
  for (int p = 0; p < 256; ++p) {
    const float zero = (p + 0.75f) / 256.5f;  // The coder cannot reach 0 or 1.
    encoder->bit_prices[p][0] = -log2f(zero);
    encoder->bit_prices[p][1] = -log2f(1 - zero);
  }
  for (int g = 0; g < encoder->frame.groups; ++g) {
    PrepareEstimator(encoder->frame.model, &encoder->frame.weights[g],
                     &encoder->estimators[g]);
  }
}

static uint8_t Stored(float bits, int one) {
  return HwMin(bits * one + 0.5f, 255);
}

static void PriceContext(const float (*bits)[2], const int16_t* bins, int odd,
                         int class, HwBandPrices* prices) {
  prices->more[odd][0][class] = Stored(bits[bins[0] >> 7][0], kZeroPriceOne);
  prices->last[odd][0][class] = 0;
  float so_far = bits[bins[0] >> 7][1];
  for (int level = 1; level <= kUnaryBins; ++level) {
    const float own =
        so_far + (level < kUnaryBins ? bits[bins[level] >> 7][0] : 2);
    const float* ends = bits[bins[kEndBins + (level > 1)] >> 7];
    prices->more[odd][level][class] = Stored(own + ends[0], kPriceOne);
    prices->last[odd][level][class] = Stored(own + ends[1], kPriceOne);
    so_far += bits[bins[level] >> 7][1];
  }
}

void HwRefreshLevelPrices(HwSearch* search) {
  for (int set = 0; set < kSets; ++set) {
    for (int band = 0; band < kBands; ++band) {
      for (int i = 0; i < 2 * kClasses; ++i) {
        PriceContext(search->encoder->bit_prices,
                     search->coder.lane->levels[set][band][i / 2][i % 2], i % 2,
                     i / 2, &search->prices[set][band]);
      }
    }
  }
}
