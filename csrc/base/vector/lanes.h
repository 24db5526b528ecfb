// Vectors of 32 bytes, and the operations on them that C has no operator for.
//
// Each operation is defined lane by lane in plain C. A file that defines
// HW_VECTOR first gets the processor's own instructions, with the same results.

#ifndef HYBRIDWEBP_BASE_VECTOR_LANES_H_
#define HYBRIDWEBP_BASE_VECTOR_LANES_H_

#include <string.h>

#include "base/common.h"

// These vectors never cross a real call, so their calling convention is moot.
#pragma GCC diagnostic ignored "-Wpsabi"

typedef float Floats __attribute__((vector_size(32)));
typedef int32_t Ints __attribute__((vector_size(32)));
typedef uint32_t Words __attribute__((vector_size(32)));
typedef int16_t Shorts __attribute__((vector_size(32)));
typedef uint16_t Ushorts __attribute__((vector_size(32)));
typedef uint64_t Quads __attribute__((vector_size(32)));  // Of four shorts.
typedef uint8_t Bytes __attribute__((vector_size(32)));
typedef int16_t EightShorts __attribute__((vector_size(16)));
typedef uint8_t SixteenBytes __attribute__((vector_size(16)));

#define HW_LOADER(Type)                      \
  HW_INLINE Type Load##Type(const void* p) { \
    Type a;                                  \
    memcpy(&a, p, sizeof(a));                \
    return a;                                \
  }                                          \
  HW_INLINE void Store##Type(void* p, Type a) { memcpy(p, &a, sizeof(a)); }
HW_LOADER(Floats)
HW_LOADER(Ints)
HW_LOADER(Shorts)
HW_LOADER(Quads)
HW_LOADER(EightShorts)
HW_LOADER(SixteenBytes)

HW_INLINE Floats RepeatFloat(float a) {
  return (Floats){a, a, a, a, a, a, a, a};
}
HW_INLINE Ints RepeatInt(int32_t a) { return (Ints){0} + a; }
HW_INLINE Shorts RepeatShort(int16_t a) { return (Shorts){0} + a; }
HW_INLINE Floats ToFloats(Ints a) { return __builtin_convertvector(a, Floats); }

HW_INLINE Ints Truncate(Floats a) { return __builtin_convertvector(a, Ints); }

HW_INLINE Shorts RepeatPair(const int16_t* p) {
  int32_t pair;
  memcpy(&pair, p, sizeof(pair));
  return (Shorts)RepeatInt(pair);
}

// These three wrap.
HW_INLINE Ints AddInts(Ints a, Ints b) { return (Ints)((Words)a + (Words)b); }
HW_INLINE Shorts AddShorts(Shorts a, Shorts b) {
  return (Shorts)((Ushorts)a + (Ushorts)b);
}
HW_INLINE Shorts SubtractShorts(Shorts a, Shorts b) {
  return (Shorts)((Ushorts)a - (Ushorts)b);
}

// To the nearest integer, ties to even, for magnitudes below 2^22.
HW_INLINE Ints Round(Floats a) {
  const Floats magic = RepeatFloat(0x1.8p23f);
  return (Ints)((Words)(a + magic) - (Words)magic);
}

#if defined(HW_VECTOR) && defined(__AVX2__)
#include "base/vector/lanes_avx2.h"
#elif defined(HW_VECTOR) && (defined(__aarch64__) || defined(__wasm_simd128__))
#include "base/vector/lanes_halves.h"
#else
#include "base/vector/lanes_plain.h"
#endif

HW_INLINE Floats ClampFloats(Floats a, float low, float high) {
  return LesserFloats(GreaterFloats(a, RepeatFloat(low)), RepeatFloat(high));
}
HW_INLINE Shorts ClampShorts(Shorts a, Shorts low, Shorts high) {
  return LesserShorts(GreaterShorts(a, low), high);
}
HW_INLINE Floats AbsFloats(Floats a) { return (Floats)((Ints)a & INT32_MAX); }

// The sums wrap.
HW_INLINE Ints AddPairProducts(Ints sums, Shorts a, Shorts b) {
  return AddInts(sums, PairProducts(a, b));
}

// All ones in the lanes below `count`.
HW_INLINE Ints FirstLanes(int count) {
  return ((Ints){0, 1, 2, 3, 4, 5, 6, 7} - count) >> 31;
}

HW_INLINE Floats Masked(Floats a, Ints mask) {
  return (Floats)((Ints)a & mask);
}

HW_INLINE float SumFloats(Floats a) {
  a += __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3);
  a += __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5);
  return a[0] + a[1];
}

// Eight vectors: lane j of vector i becomes lane i of vector j.
HW_INLINE void TransposeFloats(const Floats* in, Floats* out) {
  Floats twos[8], fours[8];
  HW_UNROLLED for (int i = 0; i < 8; i += 2) {
    const Floats a = in[i], b = in[i + 1];
    twos[i] = __builtin_shufflevector(a, b, 0, 8, 1, 9, 4, 12, 5, 13);
    twos[i + 1] = __builtin_shufflevector(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
  }
  HW_UNROLLED for (int i = 0; i < 8; i += 2) {
    const int from = (i & 4) + (i & 2) / 2;
    const Floats a = twos[from], b = twos[from + 2];
    fours[i] = __builtin_shufflevector(a, b, 0, 1, 8, 9, 4, 5, 12, 13);
    fours[i + 1] = __builtin_shufflevector(a, b, 2, 3, 10, 11, 6, 7, 14, 15);
  }
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const Floats a = fours[i], b = fours[i + 4];
    out[i] = __builtin_shufflevector(a, b, 0, 1, 2, 3, 8, 9, 10, 11);
    out[i + 4] = __builtin_shufflevector(a, b, 4, 5, 6, 7, 12, 13, 14, 15);
  }
}

#endif  // HYBRIDWEBP_BASE_VECTOR_LANES_H_
