// The network's last layer, which runs for each coefficient and goes on
// learning from the picture.

#include "jpeg/kernels/maths.h"

// What a block's earlier coefficients have shown.
typedef struct {
  Floats size;            // The last one's.
  Floats seen, foreseen;  // Fading sums of their sizes, and of the neighbours'.
  Floats rest;            // The neighbours' sizes that are yet to come.
  Floats zeros;           // Since the last value.
  Ints may_end;
} Course;

HW_INLINE void FindHints(const HwWave* wave, int place, const Course* course,
                         HwForecast* forecast) {
  const int at = kHwZigzag[place];
  const Floats* own = (const Floats*)wave->sizes +
                      (kLines + at / 8) * kGridSide + kLines + at % 8;
  const Floats near = wave->near_sizes[at];
  const Floats far =
      0.5f * (HwAbove(wave, 1)->far_sizes[at] + wave->left.far_sizes[at]);
  const Floats local = 0.25f * (own[-1] + own[-kGridSide]) +
                       0.125f * ((own[-2] + own[-2 * kGridSide]) +
                                 (own[-1 - kGridSide] + course->size));
  const Floats *parts = forecast->parts, *leads = forecast->leads;
  const Ints hints[kJpegFeatures - kJpegStates] = {
      RepeatInt(kSignalOne),
      Squash(0.5f * local + 0.25f * (near + far)),
      Squash(near),
      Squash(local),
      Squash(AbsFloats(parts[0] + parts[1] + parts[2])),
      Squash(0.25f * AbsFloats(leads[0])),
      Squash(course->seen + 0.25f) - Squash(course->foreseen + 0.25f),
      Squash(0.25f * AbsFloats(course->rest)),
      Squash(far),
      Squash(AbsFloats(wave->guide_count > 1 ? leads[1] : parts[kLeft])),
      course->may_end & kSignalOne / 2,
      Coarseness(wave, place),
      Squash(wave->near_sizes[at + 1] + wave->near_sizes[at + 8]),
      Squash(0.25f * course->zeros),
      Squash(4 * AbsFloats(forecast->strengths[0])),
      Squash(HwAbove(wave, 0)->sizes[at]) - Squash(wave->left.sizes[at])};
  HW_UNROLLED for (int i = 0; i < kJpegFeatures - kJpegStates; i += 2) {
    forecast->features[(kJpegStates + i) / 2] = Pair(hints[i], hints[i + 1]);
  }
}

HW_INLINE void FindOutputs(const int16_t (*weights)[kJpegFeatures],
                           HwForecast* forecast) {
  Ints sums[kJpegOutputs] = {0};
  for (int i = 0; i < kJpegFeatures / 2; ++i) {
    HW_UNROLLED for (int j = 0; j < kJpegOutputs; ++j) {
      sums[j] = AddPairProducts(sums[j], forecast->features[i],
                                RepeatPair(weights[j] + 2 * i));
    }
  }
  HW_UNROLLED for (int j = 0; j < kJpegOutputs; ++j) {
    forecast->outputs[j] =
        ToFloats(sums[j]) * (1.0f / (kSignalOne << kJpegWeightBits));
  }
}

// With experience a place has less to learn, and skips lessons to save time.
HW_INLINE int IsWorthLearning(int lesson) {
  return lesson < 256 || lesson % (lesson < 1024 ? 2 : 4) == 0;
}

// Moves a place's weights against their slopes.
HW_INLINE void Learn(const HwForecast* forecast, int lesson,
                     int16_t (*weights)[kJpegFeatures]) {
  static const float kPaces[kJpegOutputs] = {5, 10, 24, 4, 4, 4, 1};
  const float rate = -192 - 40960.0f / (64 + lesson);
  // With 20 fraction bits, so that the sums have 15.
  HW_ALIGNED int16_t moves[kJpegOutputs][kWaveLanes][2];
  HW_UNROLLED for (int i = 0; i < kJpegOutputs; ++i) {
    const Ints move = Truncate(
        ClampFloats(forecast->slopes[i] * (rate * kPaces[i]), -12000, 12000));
    StoreShorts(moves[i], Pair(move, move));
  }
  for (int first = 0; first < kJpegFeatures; first += 16) {
    Floats pairs[8], lanes[kWaveLanes];
    HW_UNROLLED for (int i = 0; i < 8; ++i) pairs[i] =
        (Floats)forecast->features[first / 2 + i];
    TransposeFloats(pairs, lanes);
    for (int i = 0; i < kJpegOutputs; ++i) {
      Shorts sum = {0};
      HW_UNROLLED for (int lane = 0; lane < kWaveLanes; ++lane) {
        sum = AddShorts(sum,
                        Scale((Shorts)lanes[lane], RepeatPair(moves[i][lane])));
      }
      StoreShorts(weights[i] + first,
                  AddSaturating(LoadShorts(weights[i] + first),
                                Scale(sum, RepeatShort(1 << kJpegWeightBits))));
    }
  }
}

// Tells the states of a coefficient.
HW_INLINE void UpdateStates(const int16_t (*updates)[kJpegStates],
                            Pairs* states, HwForecast* forecast) {
  // Three more fraction bits make the products signals. News is under 4.
  const Ints size = forecast->news[0] * 8, value = forecast->news[1] * 8;
  HW_UNROLLED for (int i = 0; i < kJpegStates / 2; ++i) {
    const Pairs change =
        AddShorts(Scale(Pair(size, size), RepeatPair(updates[0] + 2 * i)),
                  Scale(Pair(value, value), RepeatPair(updates[1] + 2 * i)));
    states[i] = AddSaturating(states[i], change);
    forecast->features[i] = Rectify(states[i]);
  }
}
