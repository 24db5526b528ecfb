// The tables that turn probabilities and coefficients into bits.

#include <math.h>

#include "lossy/encoder/encoder.h"

// What a small value costs. All were tuned on the training set.
static const float kFirstBits = 1.5f;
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
  for (int f = 0; f < model->header.families; ++f) {
    for (int n = 0; n <= model->header.graphs[f]; ++n) {
      const int number = model->families[f].graphs[n].number;
      for (int i = 0; i < kHwFamilies[f].leading; ++i)
        estimator->leading[number][i] = 1 / weights->leading[number][i];
    }
  }
}

static HwLevelChoice ChoiceOf(int size_index, int parity) {
  const int is_small = size_index < kHwLeastEvenValue,
            whole = size_index - !is_small;
  HwLevelChoice choice;
  for (int state = 0; state < 8; ++state) {
    const int odd = state >> 2, below = (whole + odd) >> 1;
    const int level = parity ? below | 1 : is_small ? 0 : (below + 1) & ~1;
    choice.magnitudes[state] = level ? 2 * level - odd : 0;
    choice.units[state] = 1.0f / (level ? kPriceOne : kZeroPriceOne);
    choice.last_units[state] = level ? 1.0f / kPriceOne : kHwUnreachable;
    choice.priced[odd] = HwMin(level, kTopPriced);
  }
  return choice;
}

void HwPreparePrices(HwLossyEncoder* encoder) {
  for (int i = 0; i < 2 * kChoiceSizes; ++i)
    encoder->choices[i / 2][i % 2] = ChoiceOf(i / 2, i % 2);
  enum { kCount = 1 << (kShareBits - kPriceShift) };
  for (int p = 0; p < kCount; ++p) {
    const float zero = (p + 0.5f) / kCount;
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

// Of the symbols from `first` up to `end`.
static float SymbolBits(const HwLossyEncoder* encoder, const HwShares* shares,
                        int first, int end) {
  const int share = shares->starts[end] - shares->starts[first];
  // Scaled up into the table's upper half, where it is finest.
  const int shift = kShareBits - 1 - HwLog2(share);
  return shift + encoder->bit_prices[share << shift >> kPriceShift][0];
}

static void PriceContext(const HwLossyEncoder* encoder, const HwShares* head,
                         const float* tail_bits, int odd, int class,
                         HwBandPrices* prices) {
  float bits[kSymbols];
  for (int s = 0; s < kSymbols; ++s)
    bits[s] = SymbolBits(encoder, head, s, s + 1);
  prices->more[odd][0][class] = Stored(bits[0], kZeroPriceOne);
  prices->last[odd][0][class] = 1;  // Never, by its unit.
  for (int level = 1; level <= kTopPriced; ++level) {
    prices->more[odd][level][class] =
        Stored(bits[HwHeadOf(level, 0)] + tail_bits[level], kPriceOne);
    prices->last[odd][level][class] =
        Stored(bits[HwHeadOf(level, 1)] + tail_bits[level], kPriceOne);
  }
}

// What follows the head of each level: its sign, and its tail.
static void PriceTail(const HwLossyEncoder* encoder, const HwShares* tail,
                      float bits[kTopPriced + 1]) {
  for (int level = 0; level < kTopPriced; ++level) {
    const int s = level - kFirstTail;
    bits[level] = 1 + (s < 0 ? 0 : SymbolBits(encoder, tail, s, s + 1));
  }
  bits[kTopPriced] =
      3 + SymbolBits(encoder, tail, kTopPriced - kFirstTail, kSymbols);
}

void HwRefreshLevelPrices(HwSearch* search) {
  const HwValueContexts* contexts = &search->coder.strand->values;
  for (int set = 0; set < kSets; ++set) {
    for (int class = 0; class < kClasses; ++class) {
      float tail_bits[kTopPriced + 1];
      for (int band = 0; band < kBands; ++band) {
        if (band < 2)
          PriceTail(search->encoder, &contexts->tails[set][band][class],
                    tail_bits);
        for (int odd = 0; odd < 2; ++odd) {
          PriceContext(search->encoder,
                       &contexts->bands[set][band].heads[odd][class], tail_bits,
                       odd, class, &search->prices[set][band]);
        }
      }
    }
  }
}
