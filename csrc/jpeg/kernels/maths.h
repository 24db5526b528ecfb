// Arithmetic that is the same on every machine.

#ifndef HYBRIDWEBP_JPEG_KERNELS_MATHS_H_
#define HYBRIDWEBP_JPEG_KERNELS_MATHS_H_

#include "jpeg/wave.h"

// Of 2, and straight between whole powers.
HW_INLINE Floats Power(Floats a) {
  return (Floats)(Truncate(a * 0x1p23f) + (127 << 23));
}

enum { kSignalOne = 1 << kJpegSignalBits };

// A size as a signal: 0 for 0, and then a quarter more for each doubling.
HW_INLINE Ints Squash(Floats size) {
  return ((Ints)(size + 0.25f) - (125 << 23)) >> (25 - kJpegSignalBits);
}

HW_INLINE Ints Signed(Floats sign, Ints size) {
  const Ints negative = (Ints)sign >> 31;
  return (size ^ negative) - negative;
}

HW_INLINE Pairs Pair(Ints first, Ints second) {
  return (Pairs)(((Words)first & 0xffff) | (Words)second << 16);
}

HW_INLINE Floats WithSignOf(Floats sign, Floats size) {
  return (Floats)((Ints)size | ((Ints)sign & INT32_MIN));
}

HW_INLINE Ints SquashSigned(Floats a) {
  return Signed(a, Squash(AbsFloats(a)));
}

HW_INLINE Ints Coarseness(const HwWave* wave, int place) {
  return Squash(RepeatFloat(wave->component->steps[place])) -
         5 * kSignalOne / 4;
}

HW_INLINE Pairs Rectify(Pairs a) { return GreaterShorts(a, RepeatShort(0)); }

#endif  // HYBRIDWEBP_JPEG_KERNELS_MATHS_H_
