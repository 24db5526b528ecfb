// Guesses a pixel of a frame from its neighbours there and in the frame before,
// with weights that move against each error.

#ifndef HYBRIDWEBP_LOSSLESS_REEL_GUESS_H_
#define HYBRIDWEBP_LOSSLESS_REEL_GUESS_H_

#include "lossless/patterns/patterns.h"

// A lane for each channel. They are aligned only as malloc aligns everywhere.
typedef float HwLevels __attribute__((vector_size(16), aligned(4)));
typedef int32_t HwFour __attribute__((vector_size(16)));

enum { kTaps = 10 };

typedef struct {
  HwLevels taps[kTaps], energy;
  HwLevels value;  // From 0 to 255.
  int doubled[4];
} HwGuess;

// SSE2 cannot shift each lane by its own count, nor convert unsigned numbers.
HW_INLINE HwLevels HwLevelsOf(HwColour colour) {
  const HwFour bytes = (int32_t)(colour ^ 1u << 31) &
                       (HwFour){255, 255 << 8, 255 << 16, -(1 << 24)};
  return __builtin_convertvector(bytes, HwLevels) *
             (HwLevels){1, 0x1p-8f, 0x1p-16f, 0x1p-24f} +
         (HwLevels){0, 0, 0, 128};
}

// `was` is the same pixel in the frame before.
HW_INLINE void HwMakeGuess(const HwLevels weights[kTaps], const HwColour* at,
                           const HwColour* was, ptrdiff_t up, HwGuess* guess) {
  const HwColour taps[kTaps] = {at[-1],     at[up - 1], at[up + 1], at[-2],
                                at[2 * up], was[0],     was[-1],    was[up],
                                was[1],     was[-up]};
  const HwLevels centre = (HwLevelsOf(at[-1]) + HwLevelsOf(at[up])) * 0.5f;
  const HwLevels top = {255, 255, 255, 255};
  HwLevels value = centre, energy = top;
  HW_UNROLLED for (int i = 0; i < kTaps; ++i) {
    const HwLevels tap = guess->taps[i] = HwLevelsOf(taps[i]) - centre;
    value += tap * weights[i], energy += tap * tap;
  }
  const HwFour is_over = value > top;
  guess->value = (HwLevels)(((HwFour)value & (value > 0) & ~is_over) |
                            ((HwFour)top & is_over));
  guess->energy = energy;
  for (int c = 0; c < 4; ++c) guess->doubled[c] = guess->value[c] * 2 + 0.5f;
}

// At most 1020.
HW_INLINE int HwGapTo(const HwGuess* guess, HwColour colour) {
  const HwLevels gaps =
      (HwLevels)((HwFour)(HwLevelsOf(colour) - guess->value) & INT32_MAX);
  return gaps[0] + gaps[1] + gaps[2] + gaps[3];
}

HW_INLINE void HwLearnFrom(const HwGuess* guess, HwColour colour,
                           HwLevels weights[kTaps]) {
  const HwLevels step =
      (HwLevelsOf(colour) - guess->value) * 0.0625f / guess->energy;
  HW_UNROLLED for (int i = 0; i < kTaps; ++i) weights[i] +=
      step * guess->taps[i];
}

#endif  // HYBRIDWEBP_LOSSLESS_REEL_GUESS_H_
