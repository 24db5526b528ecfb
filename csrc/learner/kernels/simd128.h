// The operations that vector kernels are written in, for WebAssembly SIMD.

#ifndef HYBRIDWEBP_LEARNER_KERNELS_SIMD128_H_
#define HYBRIDWEBP_LEARNER_KERNELS_SIMD128_H_

#include <string.h>
#include <wasm_simd128.h>

#include "base/common.h"

typedef struct {
  v128_t low, high;
} Halves;
typedef Halves Shorts, Ints, Floats;

#define BOTH_HALVES(Name, operation)                                     \
  HW_INLINE Halves Name(Halves a, Halves b) {                            \
    return (Halves){operation(a.low, b.low), operation(a.high, b.high)}; \
  }

BOTH_HALVES(AddShorts, wasm_i16x8_add)
BOTH_HALVES(AddSaturating, wasm_i16x8_add_sat)
BOTH_HALVES(SubtractShorts, wasm_i16x8_sub)
BOTH_HALVES(MultiplyShorts, wasm_i16x8_mul)
BOTH_HALVES(LesserShorts, wasm_i16x8_min)
BOTH_HALVES(GreaterShorts, wasm_i16x8_max)
BOTH_HALVES(AddInts, wasm_i32x4_add)
BOTH_HALVES(PairProducts, wasm_i32x4_dot_i16x8)
BOTH_HALVES(LesserFloats, wasm_f32x4_pmin)
BOTH_HALVES(GreaterFloats, wasm_f32x4_pmax)
BOTH_HALVES(AddFloats, wasm_f32x4_add)
BOTH_HALVES(MultiplyFloats, wasm_f32x4_mul)

HW_INLINE Halves Twice(v128_t half) { return (Halves){half, half}; }
HW_INLINE Halves LoadHalves(const void* p) {
  return (Halves){wasm_v128_load(p), wasm_v128_load((const char*)p + 16)};
}
HW_INLINE void StoreHalves(void* p, Halves a) {
  wasm_v128_store(p, a.low);
  wasm_v128_store((char*)p + 16, a.high);
}

HW_INLINE Shorts LoadShorts(const int16_t* p) { return LoadHalves(p); }
HW_INLINE void StoreShorts(int16_t* p, Shorts a) { StoreHalves(p, a); }
HW_INLINE Shorts RepeatPair(const int16_t* p) {
  return Twice(wasm_v128_load32_splat(p));
}
HW_INLINE Shorts Zip(v128_t a, v128_t b) {
  return (Shorts){wasm_i16x8_shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11),
                  wasm_i16x8_shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15)};
}
HW_INLINE void Interleave(Shorts a, Shorts b, Shorts* low, Shorts* high) {
  *low = Zip(a.low, b.low);
  *high = Zip(a.high, b.high);
}
HW_INLINE Shorts RepeatShort(int value) {
  return Twice(wasm_i16x8_splat(value));
}
HW_INLINE Shorts LoadBytes(const uint8_t* p) {
  return (Shorts){wasm_u16x8_load8x8(p), wasm_u16x8_load8x8(p + 8)};
}
HW_INLINE void StoreClamped(uint8_t* p, Shorts a) {
  wasm_v128_store(p, wasm_u8x16_narrow_i16x8(a.low, a.high));
}
HW_INLINE Shorts Distance(Shorts a, Shorts b) {
  const Shorts signed_distance = SubtractShorts(a, b);
  return (Shorts){wasm_i16x8_abs(signed_distance.low),
                  wasm_i16x8_abs(signed_distance.high)};
}
HW_INLINE Shorts AddProducts(Shorts sum, Shorts a, Shorts b) {
  return AddShorts(sum, MultiplyShorts(a, b));
}
HW_INLINE Shorts ShiftShorts(Shorts a, int shift) {
  return (Shorts){wasm_i16x8_shr(a.low, shift), wasm_i16x8_shr(a.high, shift)};
}
HW_INLINE Shorts ClampShorts(Shorts a, Shorts low, Shorts high) {
  return LesserShorts(GreaterShorts(a, low), high);
}

HW_INLINE Ints RepeatInt(int value) { return Twice(wasm_i32x4_splat(value)); }
HW_INLINE void StoreInts(int32_t* p, Ints a) { StoreHalves(p, a); }
HW_INLINE Ints AddPairProducts(Ints sum, Shorts a, Shorts b) {
  return AddInts(sum, PairProducts(a, b));
}
HW_INLINE v128_t Narrow(Ints a, int shift) {
  return wasm_i16x8_narrow_i32x4(wasm_i32x4_shr(a.low, shift),
                                 wasm_i32x4_shr(a.high, shift));
}
HW_INLINE Shorts ShiftAndNarrow(Ints low, Ints high, int shift) {
  return (Shorts){Narrow(low, shift), Narrow(high, shift)};
}
HW_INLINE Ints AddTruncated(Ints sum, Floats a) {
  return AddInts(sum, (Ints){wasm_i32x4_trunc_sat_f32x4(a.low),
                             wasm_i32x4_trunc_sat_f32x4(a.high)});
}
HW_INLINE int SumInts(Ints a) {
  v128_t sum = wasm_i32x4_add(a.low, a.high);
  sum = wasm_i32x4_add(sum, wasm_i32x4_shuffle(sum, sum, 2, 3, 0, 1));
  sum = wasm_i32x4_add(sum, wasm_i32x4_shuffle(sum, sum, 1, 0, 3, 2));
  return wasm_i32x4_extract_lane(sum, 0);
}
HW_INLINE void StoreFourSums(int32_t* p, const Shorts a[4]) {
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    p[i] = SumInts(PairProducts(a[i], RepeatShort(1)));
  }
}

HW_INLINE Floats LoadFloats(const float* p) { return LoadHalves(p); }
HW_INLINE void StoreFloats(float* p, Floats a) { StoreHalves(p, a); }
HW_INLINE Floats RepeatFloat(float value) {
  return Twice(wasm_f32x4_splat(value));
}
HW_INLINE Floats BitsAsFloats(Floats a) {
  return (Floats){wasm_f32x4_convert_i32x4(a.low),
                  wasm_f32x4_convert_i32x4(a.high)};
}
HW_INLINE Floats LoadAsFloats(const int16_t* p) {
  return BitsAsFloats(
      (Ints){wasm_i32x4_load16x4(p), wasm_i32x4_load16x4(p + 4)});
}
// Lane i of the result is lane i ^ (mask & 7) of a.
HW_INLINE Floats SwapLanes(Floats a, int mask) {
  const v128_t in_order =
      wasm_i8x16_const(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const v128_t order = in_order ^ wasm_i8x16_splat(4 * (mask & 3));
  const v128_t low = wasm_i8x16_swizzle(a.low, order);
  const v128_t high = wasm_i8x16_swizzle(a.high, order);
  return mask & 4 ? (Floats){high, low} : (Floats){low, high};
}

#endif  // HYBRIDWEBP_LEARNER_KERNELS_SIMD128_H_
