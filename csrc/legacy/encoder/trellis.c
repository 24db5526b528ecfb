// Finds the cheapest path through the quantiser's four states.

#include <math.h>

#include "legacy/encoder/encoder.h"

enum { kStates = 4 };
// In steps. Nothing smaller repays a longer block.
static const float kLeastLastValue = 1.15f;

void HwLegacyRefreshLevelPrices(HwGraphEncoder* encoder) {
  const int16_t (*bins)[kBins] = (void*)encoder->tile.probabilities->levels;
  HwLevelPrices* prices = (void*)encoder->level_prices;
  for (size_t n = 0; n < sizeof(encoder->level_prices) / sizeof(*prices); ++n) {
    float so_far = 0;
    for (int level = 0; level < kUnaryBins; ++level) {
      const float* bit = encoder->bit_prices[bins[n][level] >> 7];
      prices[n].level[level] = so_far + bit[0];
      so_far += bit[1] + (level == 0);
    }
    prices[n].level[kUnaryBins] = so_far + 2;
    prices[n].more = encoder->bit_prices[bins[n][kEndBin] >> 7][0];
    prices[n].end = encoder->bit_prices[bins[n][kEndBin] >> 7][1];
  }
}

// The four states are the lanes of a vector.
typedef float Floats __attribute__((vector_size(16)));
typedef int32_t Ints __attribute__((vector_size(16)));

// `a` in the lanes where `mask` is set, else `b`.
HW_INLINE Ints Select(Ints mask, Ints a, Ints b) {
  return (a & mask) | (b & ~mask);
}
HW_INLINE Floats SelectFloats(Ints mask, Floats a, Floats b) {
  return (Floats)Select(mask, (Ints)a, (Ints)b);
}
HW_INLINE Ints AtMost(Ints a, int limit) {
  return Select(a < limit, a, (Ints){limit, limit, limit, limit});
}
HW_INLINE Floats ToFloats(Ints a) { return __builtin_convertvector(a, Floats); }

// For each state, the state that leads to it by an even or by an odd level.
// Both use the quantiser that kOddQuantiser gives.
#define BY_EVEN(v) ((__typeof__(v)){(v)[0], (v)[2], (v)[1], (v)[3]})
#define BY_ODD(v) ((__typeof__(v)){(v)[1], (v)[3], (v)[0], (v)[2]})
static const Ints kOddQuantiser = {0, 1, 0, 1};

// The cheapest way into each state.
typedef struct {
  Floats prices;
  Ints means;
  Ints contexts;  // As offsets of floats in the set's level prices.
} Paths;

enum { kContextFloats = sizeof(HwLevelPrices) / sizeof(float) };

HW_INLINE Floats Look(const float* table, Ints at) {
  return (Floats){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

HW_INLINE Ints Contexts(const HwSite* site, int index, Ints means) {
  // HwMeanClass: a float's exponent and its first fraction bit count half
  // octaves.
  const Ints classes = AtMost(
      ((Ints)ToFloats(means + 16) >> 22) - 2 * (127 + 4), kMeanClasses - 1);
  const int row =
      (kHwBandOf[index] * kNeighbourClasses + site->neighbour_class) *
      kMeanClasses;
  return (2 * (row + classes) + (Ints){0, 0, 1, 1}) * kContextFloats;
}

HW_INLINE Ints Magnitudes(Ints levels) {
  return (2 * levels - kOddQuantiser) & (levels > 0);
}

// The price of `levels` in `contexts`, with their error beyond that of a zero.
HW_INLINE Floats Price(const float* table, Ints contexts, Ints levels,
                       float steps, float slope) {
  const Floats magnitudes = ToFloats(Magnitudes(levels));
  const Floats error = slope * magnitudes * (magnitudes - 2 * steps);
  // The table's last level leaves out the Golomb code's length, which is much
  // the same for every choice here.
  return error + Look(table, contexts + AtMost(levels, kUnaryBins));
}

// How many coefficients are worth searching. Adds their Golomb bits to `price`.
static int Reach(const float* steps, int pixels, float* price) {
  int reach = pixels;
  while (reach > 0 && steps[reach - 1] < kLeastLastValue) --reach;
  for (int i = 0; i < reach; ++i) {
    if (steps[i] > 2 * kUnaryBins + 2) {
      *price += 1.5f * (31 - __builtin_clz((int)steps[i] / 2 - kUnaryBins + 1));
    }
  }
  return reach;
}

// Sets each coefficient's size in steps. Returns the sum of their squares.
static float Measure(const HwGraphEncoder* encoder, const HwSite* site,
                     int spatial, const int16_t* restrict coefficients,
                     float* restrict steps) {
  const float* scales = HwEstimatesOf(encoder, site, spatial)->scales;
  const float unit = HwStepsPerUnit(site);
  float energies[8] = {0}, total = 0;
  for (int i = 0; i < HwArea(site->kind); i += 8) {
    for (int j = 0; j < 8; ++j) {
      steps[i + j] = fabsf(coefficients[i + j] * scales[i + j]) * unit;
      energies[j] += steps[i + j] * steps[i + j];
    }
  }
  for (int j = 0; j < 8; ++j) total += energies[j];
  return total;
}

static void TraceBack(const Ints* magnitudes, int state,
                      const int16_t* coefficients, HwBlock* block) {
  for (int i = block->count - 1; i >= 0; --i) {
    const int magnitude = magnitudes[i][state];
    block->values[i] = coefficients[i] < 0 ? -magnitude : magnitude;
    state = (2 * (state & 1) + state / 2) ^ ((magnitude + 1) >> 1 & 1);
  }
}

static float FlagsPrice(HwGraphEncoder* encoder, const HwSite* site,
                        HwBlock* block, int coded) {
  HwCodeResidualFlags(kPrice, &encoder->coder, site, block, coded);
  return HwTakePrice(encoder);
}

float HwLegacyQuantise(HwGraphEncoder* encoder, const HwSite* site,
                       const int16_t* coefficients, HwBlock* block) {
  const int pixels = HwArea(site->kind), spatial = block->spatial;
  const float slope = encoder->bits_per_error;
  const float* table =
      (const float*)encoder->level_prices[HwSetOf(site, block)];
  float steps[kMaxPixels];
  // Prices below count error from that of coding nothing, which is this.
  const float error =
      slope * Measure(encoder, site, spatial, coefficients, steps);
  float opening = FlagsPrice(encoder, site, block, 1);
  const int reach = Reach(steps, pixels, &opening);

  Paths paths = {.prices = {opening, INFINITY, INFINITY, INFINITY},
                 .means = (Ints){0} + site->first_mean};
  paths.contexts = Contexts(site, 0, paths.means);
  Floats best = (Floats){0} + FlagsPrice(encoder, site, block, 0);
  Ints best_counts = {0}, magnitudes[kMaxPixels];
  for (int i = 0; i < reach; ++i) {
    const Ints below =
        AtMost(((int)steps[i] + kOddQuantiser) >> 1, kMaxLevel - 1);
    // With the odd quantiser, 0 beats 3 steps for longer than distance says.
    const Ints even = (below + 1) & ~1 & -(steps[i] >= 1.9f), odd = below | 1;
    const Floats if_even =
        BY_EVEN(paths.prices) +
        Price(table, BY_EVEN(paths.contexts), even, steps[i], slope);
    const Floats if_odd =
        BY_ODD(paths.prices) +
        Price(table, BY_ODD(paths.contexts), odd, steps[i], slope);
    const Ints take_odd = if_odd < if_even;
    const Floats prices = SelectFloats(take_odd, if_odd, if_even);
    const Ints means =
        Select(take_odd, BY_ODD(paths.means), BY_EVEN(paths.means));
    magnitudes[i] = Select(take_odd, Magnitudes(odd), Magnitudes(even));
    paths.means =
        means +
        (((AtMost(magnitudes[i], kMaxMagnitude) << kMeanBits) - means) >>
         HwMeanShift(spatial, i));
    paths.contexts = Contexts(site, i + 1, paths.means);

    // An end flag follows each value that is not zero, unless the block is
    // full.
    const Ints flagged = magnitudes[i] > 0;
    const Floats more = Look(
        table + offsetof(HwLevelPrices, more) / sizeof(float), paths.contexts);
    const Floats end = Look(
        table + offsetof(HwLevelPrices, end) / sizeof(float), paths.contexts);
    const Floats ended = i + 1 < pixels ? prices + end : prices;
    const Ints is_best = flagged & (ended < best);
    paths.prices = prices + (Floats)(flagged & (Ints)more);
    best = SelectFloats(is_best, ended, best);
    best_counts = Select(is_best, (Ints){0} + i + 1, best_counts);
  }

  int state = 0;
  for (int s = 1; s < kStates; ++s) state = best[s] < best[state] ? s : state;
  block->count = best_counts[state];
  if (block->count == 0) block->spatial = 0;
  TraceBack(magnitudes, state, coefficients, block);
  return best[state] + error;
}
