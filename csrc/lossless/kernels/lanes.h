// The few operations that the kernels are written in, on kWidth lanes at once.
// The including file picks HW_LANES: 1 is plain C, 4 is SSE2, NEON or
// WebAssembly SIMD, and 8 is AVX2. No operation mixes the floats of two lanes,
// so the width cannot change a result.
//
// base/vector/lanes.h is always eight wide, and has no SSE2. These kernels keep
// eight sums at once, which would then take 16 registers of four lanes.

#ifndef HYBRIDWEBP_LOSSLESS_KERNELS_LANES_H_
#define HYBRIDWEBP_LOSSLESS_KERNELS_LANES_H_

#include <string.h>

#include "base/common.h"

enum { kWidth = HW_LANES };

#if HW_LANES == 1

typedef float Floats;
typedef int32_t Ints;
typedef uint32_t Words;

HW_INLINE Ints Mask(int comparison) { return -comparison; }
HW_INLINE Ints Truncate(Floats a) { return (Ints)a; }
HW_INLINE Floats ToFloats(Ints a) { return (Floats)a; }

#else

typedef float Floats __attribute__((vector_size(4 * HW_LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * HW_LANES)));
typedef uint32_t Words __attribute__((vector_size(4 * HW_LANES)));

HW_INLINE Ints Mask(Ints comparison) { return comparison; }
HW_INLINE Ints Truncate(Floats a) { return __builtin_convertvector(a, Ints); }
HW_INLINE Floats ToFloats(Ints a) { return __builtin_convertvector(a, Floats); }

#endif

HW_INLINE Floats Load(const float* from) {
  Floats lanes;
  memcpy(&lanes, from, sizeof(lanes));
  return lanes;
}

HW_INLINE Ints LoadInts(const int32_t* from) {
  Ints lanes;
  memcpy(&lanes, from, sizeof(lanes));
  return lanes;
}

HW_INLINE void Store(float* to, Floats a) { memcpy(to, &a, sizeof(a)); }
HW_INLINE void StoreInts(int32_t* to, Ints a) { memcpy(to, &a, sizeof(a)); }
HW_INLINE Floats Splat(float value) { return value - (Floats){0}; }
HW_INLINE Ints SplatInt(int32_t value) { return value + (Ints){0}; }
HW_INLINE Ints BitsOf(Floats a) { return LoadInts((const void*)&a); }
HW_INLINE Floats FromBits(Ints a) { return Load((const void*)&a); }
HW_INLINE Floats Abs(Floats a) { return FromBits(BitsOf(a) & INT32_MAX); }

HW_INLINE Ints SelectInts(Ints mask, Ints yes, Ints no) {
  return (mask & yes) | (~mask & no);
}

HW_INLINE Floats Select(Ints mask, Floats yes, Floats no) {
  return FromBits(SelectInts(mask, BitsOf(yes), BitsOf(no)));
}

// Pair joins two numbers that fit 16 bits into one lane.
HW_INLINE Ints Pair(Ints low, Ints high) {
  return (Ints)(((Words)low & 0xffff) | (Words)high << 16);
}

// Each processor supplies these:
//   Min, Max   The second argument if neither is smaller, or larger.
//   Dot        low * low + high * high of two pairs.
//   Rectify    The pair of its arguments, each clamped to 0..INT16_MAX.
//   Transpose  Of kWidth rows, in place.
#if HW_LANES == 8
#include "lossless/kernels/lanes_avx2.h"
#else
#include "lossless/kernels/lanes_portable.h"
#endif

HW_INLINE Floats Clamp(Floats a, float low, float high) {
  return Min(Max(a, Splat(low)), Splat(high));
}

#endif  // HYBRIDWEBP_LOSSLESS_KERNELS_LANES_H_
