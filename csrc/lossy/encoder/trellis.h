// The kernel that finds the cheapest path through the quantiser's eight states,
// which are the lanes of a vector.

#include "lossy/encoder/estimates.h"

// In steps. Nothing smaller repays a longer block.
static const float kLeastLastValue = 1.15f;
// The trellis rounds down far more often than up.
static const float kRoundingOffset = 0.15f;

// For each state, the state that leads to it by an even or by an odd level.
#define BY_EVEN(v) __builtin_shufflevector(v, v, 0, 6, 1, 7, 2, 4, 3, 5)
#define BY_ODD(v) __builtin_shufflevector(v, v, 1, 7, 0, 6, 3, 5, 2, 4)
static const uint8_t kByEven[8] = {0, 6, 1, 7, 2, 4, 3, 5};

// The levels around a size are those of a small size, plus a whole number of
// the quantiser's periods.
typedef struct {
  const HwLevelChoice* by_parity;
  int extra;  // Steps.
} Around;

HW_INLINE Around AroundOf(const HwQuantisation* task, float size) {
  const int whole = HwMin((int)size, 2 * kMaxLevel - 2);
  const int extra = HwMax(whole - 2 * kTopPriced, 0) & ~3;
  return (Around){task->choices[whole - extra + (size >= kHwLeastEvenValue)],
                  extra};
}

HW_INLINE int Rounded(float size) {
  return HwMin((int)(size + kRoundingOffset), kMaxMagnitude);
}

// Sets the coefficients in coding order. Returns how many are worth searching,
// and sets `beyond` to the sum of the squares of the others.
HW_INLINE int Arrange(const HwQuantisation* task, float* coefficients,
                      float* beyond) {
  int reach = 0;
  for (int i = 0; i < task->scan.count; i += 8) {
    const Floats eight =
        i < task->scan.leading
            ? LoadFloats(task->leading + i)
            : GatherPlaces(task->spectrum->coefficients, task->scan.places + i);
    StoreFloats(coefficients + i, eight);
    const uint32_t large = MaskBits(
        (Shorts)IsLess(RepeatFloat(kLeastLastValue), AbsFloats(eight)));
    reach = large ? i + HwLog2(large | 1) / 4 + 1 : reach;
  }
  Floats sum = RepeatFloat(0);
  for (int i = reach & ~7; i < task->scan.count; i += 8) {
    const Floats eight =
        Masked(LoadFloats(coefficients + i), ~FirstLanes(reach - i));
    sum += eight * eight;
  }
  *beyond = SumFloats(sum);
  return reach;
}

typedef struct {
  Floats more, last;  // The price if other values follow, and if none does.
  Floats magnitudes;
} Choices;

// What each state pays for the level of one parity.
HW_INLINE Choices Choose(const HwBandPrices* prices, Ints classes,
                         Around around, float size, float slope, int parity) {
  const HwLevelChoice* choice = &around.by_parity[parity];
  const int low = choice->priced[0], high = choice->priced[1];
  const Floats magnitudes =
      LoadFloats(choice->magnitudes) + (float)around.extra;
  const Floats miss = magnitudes - size, error = miss * miss * slope;
  const Floats units = LoadFloats(choice->units);
  const Floats more =
      ToFloats(LookUp(prices->more[0][low], prices->more[1][high], classes));
  const Floats last =
      ToFloats(LookUp(prices->last[0][low], prices->last[1][high], classes));
  return (Choices){error + more * units,
                   error + last * LoadFloats(choice->last_units), magnitudes};
}

HW_INLINE int LeastLane(Floats a) {
  Floats least =
      LesserFloats(a, __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3));
  least = LesserFloats(
      least, __builtin_shufflevector(least, least, 2, 3, 0, 1, 6, 7, 4, 5));
  least = LesserFloats(
      least, __builtin_shufflevector(least, least, 1, 0, 3, 2, 5, 4, 7, 6));
  return __builtin_ctz(~MaskBits((Shorts)IsLess(least, a))) / 4;
}

static float Quantise(const HwQuantisation* task, int16_t* values,
                      int16_t* count) {
  HW_ALIGNED float coefficients[kArea];
  float rests[kArea], rest, escapes = 0;
  const float slope = task->spectrum->slope;
  const int reach = Arrange(task, coefficients, &rest);
  for (int i = reach - 1; i >= 0; --i) {
    rests[i] = rest * slope;
    rest += coefficients[i] * coefficients[i];
  }
  const float empty = task->flag_prices[0] + rest * slope;
  *count = 0;
  if (reach == 0) return empty;

  // The nearby magnitudes would differ from path to path: plain rounding stands
  // in.
  HwMagnitudes magnitudes;
  const uint16_t* places = task->scan.places;
  const int leading = task->scan.leading;
  if (reach > leading) {
    HwClearMagnitudes(&magnitudes, task->scan.height);
    for (int i = 0; i < leading; ++i)
      *HwMagnitudeAt(&magnitudes, places[i]) = Rounded(fabsf(coefficients[i]));
  }
  Floats prices = RepeatFloat(kHwUnreachable), best = prices;
  Floats means = RepeatFloat(task->scan.scale);
  Ints best_ends = RepeatInt(0);
  uint32_t came_by_odd[kArea];
  prices[0] = task->flag_prices[1];
  for (int i = 0; i < reach; ++i) {
    const float size = fabsf(coefficients[i]);
    const int band = task->scan.bands[i];
    const uint8_t* blend = task->blends[band];
    int shared = blend[2] * task->scan.scale + (8 << kBlendBits);
    if (i >= leading) {
      uint8_t* at = HwMagnitudeAt(&magnitudes, places[i]);
      shared += blend[1] * HwNearby(at);
      *at = Rounded(size);
    }
    // HwClassOf: a float's exponent and its first fraction bit count half
    // octaves.
    const Floats expected = means * (float)blend[0] + (float)shared;
    const Ints classes =
        LesserInts(((Ints)expected >> 22) - 2 * (127 + 3 + kBlendBits),
                   RepeatInt(kClasses - 1));
    const Around around = AroundOf(task, size);
    const Choices even =
        Choose(task->prices + band, classes, around, size, slope, 0);
    const Choices odd =
        Choose(task->prices + band, classes, around, size, slope, 1);
    // The tables leave out the escape's length, which every choice shares.
    if (size > 2 * kTopPriced + 2)
      escapes += 2 * HwLog2((int)size / 2 - kTopPriced + 1);

    const Ints ends_odd = IsLess(odd.last, even.last);
    const Floats ended = prices + LesserFloats(odd.last, even.last) + rests[i];
    best_ends =
        Select(IsLess(ended, best), RepeatInt(2 * i) - ends_odd, best_ends);
    best = LesserFloats(ended, best);

    const float rate = 1.0f / (1 << HwMeanShift(band));
    const Floats kept = means * (1 - rate);
    const Floats even_means =
        kept + even.magnitudes * (rate * (1 << kMeanBits));
    const Floats odd_means = kept + odd.magnitudes * (rate * (1 << kMeanBits));
    const Floats if_even = BY_EVEN(prices + even.more),
                 if_odd = BY_ODD(prices + odd.more);
    const Ints take_odd = IsLess(if_odd, if_even);
    prices = LesserFloats(if_odd, if_even);
    means = (Floats)Select(take_odd, (Ints)BY_ODD(odd_means),
                           (Ints)BY_EVEN(even_means));
    came_by_odd[i] = MaskBits((Shorts)take_odd);
  }

  int state = LeastLane(best);
  const float price = best[state] + escapes;
  if (price >= empty) return empty;
  int parity = best_ends[state] & 1;
  *count = best_ends[state] / 2 + 1;
  values[*count] = 0;
  for (int i = *count - 1; i >= 0; --i) {
    const Around around = AroundOf(task, fabsf(coefficients[i]));
    values[i] =
        copysignf(around.by_parity[parity].magnitudes[state] + around.extra,
                  coefficients[i]);
    parity = i ? came_by_odd[i - 1] >> 4 * state & 1 : 0;
    state = kByEven[state] ^ parity;
  }
  return price;
}
