// Small helpers that every part of the codec uses.

#ifndef HYBRIDWEBP_BASE_COMMON_H_
#define HYBRIDWEBP_BASE_COMMON_H_

#include <float.h>

#include "hybridwebp.h"

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || \
    (FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16)
#error "hybridwebp needs strict IEEE floats: remove fast-math and x87 options"
#endif
#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "hybridwebp supports little-endian processors only"
#endif
_Static_assert(sizeof(1.0) == 8, "remove -fsingle-precision-constant");

#define HW_ALIGNED __attribute__((aligned(32)))
#define HW_INLINE static inline __attribute__((always_inline))

// For a loop whose count may be a constant once its function is inlined. Given
// a number, clang would unroll it by that before it has inlined anything.
#if defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
#define HW_UNROLLED  // With sanitizers, clang takes minutes over some files.
#elif defined(__clang__)
#pragma clang diagnostic ignored "-Wpass-failed"
#define HW_UNROLLED _Pragma("clang loop unroll(full)")
#else
#define HW_UNROLLED _Pragma("GCC unroll 32")
#endif

HW_INLINE int HwMin(int a, int b) { return a < b ? a : b; }
HW_INLINE int HwMax(int a, int b) { return a > b ? a : b; }

HW_INLINE int HwClamp(int value, int low, int high) {
  return HwMin(HwMax(value, low), high);
}

// Rounded down. Not for 0.
HW_INLINE int HwLog2(unsigned value) { return 31 - __builtin_clz(value); }

#endif  // HYBRIDWEBP_BASE_COMMON_H_
