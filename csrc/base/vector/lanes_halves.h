// The operations of lanes.h in NEON and in WebAssembly, a half at a time.

#if defined(__aarch64__)

#include <arm_neon.h>

typedef int32x4_t Half;

#define HW_HALF(Name, Lanes, expression)      \
  HW_INLINE Half Half##Name(Half x, Half y) { \
    const Lanes a = (Lanes)x, b = (Lanes)y;   \
    return (Half)(expression);                \
  }

HW_HALF(LesserFloats, float32x4_t, vminq_f32(a, b))
HW_HALF(GreaterFloats, float32x4_t, vmaxq_f32(a, b))
HW_HALF(IsLess, float32x4_t, vcltq_f32(a, b))
HW_HALF(LesserInts, int32x4_t, vminq_s32(a, b))
HW_HALF(LesserShorts, int16x8_t, vminq_s16(a, b))
HW_HALF(GreaterShorts, int16x8_t, vmaxq_s16(a, b))
HW_HALF(IsGreater, int16x8_t, vcgtq_s16(a, b))
HW_HALF(AddSaturating, int16x8_t, vqaddq_s16(a, b))
HW_HALF(Scale, int16x8_t, vqrdmulhq_s16(a, b))
HW_HALF(PairProducts, int16x8_t,
        vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)),
                   vmull_high_s16(a, b)))
HW_HALF(Narrow, int32x4_t, vqmovn_high_s32(vqmovn_s32(a), b))
HW_HALF(NarrowToBytes, int16x8_t, vqmovun_high_s16(vqmovun_s16(a), b))
HW_HALF(LookUp, uint8x16_t, vqtbl1q_u8(a, b))

HW_INLINE Half HalfRoots(Half a) { return (Half)vsqrtq_f32((float32x4_t)a); }
HW_INLINE Half HalfAbs(Half a) { return (Half)vabsq_s16((int16x8_t)a); }
HW_INLINE Half WidenLow(Half a) {
  return vmovl_s16(vget_low_s16((int16x8_t)a));
}
HW_INLINE Half WidenHigh(Half a) { return vmovl_high_s16((int16x8_t)a); }
HW_INLINE Half WidenLowBytes(Half a) {
  return (Half)vmovl_u8(vget_low_u8((uint8x16_t)a));
}
HW_INLINE Half WidenHighBytes(Half a) {
  return (Half)vmovl_high_u8((uint8x16_t)a);
}
HW_INLINE uint32_t HalfBits(Half mask) {
  const uint16x8_t bits = {3,      3 << 2,  3 << 4,  3 << 6,
                           3 << 8, 3 << 10, 3 << 12, 3 << 14};
  return vaddvq_u16((uint16x8_t)mask & bits);
}

#else

#include <wasm_simd128.h>

typedef v128_t Half;

#define HW_HALF(Name, expression) \
  HW_INLINE Half Half##Name(Half a, Half b) { return expression; }

HW_HALF(LesserFloats, wasm_f32x4_pmin(b, a))
HW_HALF(GreaterFloats, wasm_f32x4_pmax(b, a))
HW_HALF(IsLess, wasm_f32x4_lt(a, b))
HW_HALF(LesserInts, wasm_i32x4_min(a, b))
HW_HALF(LesserShorts, wasm_i16x8_min(a, b))
HW_HALF(GreaterShorts, wasm_i16x8_max(a, b))
HW_HALF(IsGreater, wasm_i16x8_gt(a, b))
HW_HALF(AddSaturating, wasm_i16x8_add_sat(a, b))
HW_HALF(Scale, wasm_i16x8_q15mulr_sat(a, b))
HW_HALF(PairProducts, wasm_i32x4_dot_i16x8(a, b))
HW_HALF(Narrow, wasm_i16x8_narrow_i32x4(a, b))
HW_HALF(NarrowToBytes, wasm_u8x16_narrow_i16x8(a, b))
HW_HALF(LookUp, wasm_i8x16_swizzle(a, b))

HW_INLINE Half HalfRoots(Half a) { return wasm_f32x4_sqrt(a); }
HW_INLINE Half HalfAbs(Half a) { return wasm_i16x8_abs(a); }
HW_INLINE Half WidenLow(Half a) { return wasm_i32x4_extend_low_i16x8(a); }
HW_INLINE Half WidenHigh(Half a) { return wasm_i32x4_extend_high_i16x8(a); }
HW_INLINE Half WidenLowBytes(Half a) { return wasm_u16x8_extend_low_u8x16(a); }
HW_INLINE Half WidenHighBytes(Half a) {
  return wasm_u16x8_extend_high_u8x16(a);
}
HW_INLINE uint32_t HalfBits(Half mask) { return wasm_i8x16_bitmask(mask); }

#endif

typedef union {
  Ints whole;
  Half halves[2];
} Halves;

HW_INLINE Half LowHalf(Ints a) { return (Halves){a}.halves[0]; }
HW_INLINE Half HighHalf(Ints a) { return (Halves){a}.halves[1]; }
HW_INLINE Ints Join(Half low, Half high) {
  return (Halves){.halves = {low, high}}.whole;
}

#define HW_BINARY(Result, Name, Type)                                      \
  HW_INLINE Result Name(Type a, Type b) {                                  \
    return (Result)Join(Half##Name(LowHalf((Ints)a), LowHalf((Ints)b)),    \
                        Half##Name(HighHalf((Ints)a), HighHalf((Ints)b))); \
  }

HW_BINARY(Floats, LesserFloats, Floats)
HW_BINARY(Floats, GreaterFloats, Floats)
HW_BINARY(Ints, IsLess, Floats)
HW_BINARY(Ints, LesserInts, Ints)
HW_BINARY(Shorts, LesserShorts, Shorts)
HW_BINARY(Shorts, GreaterShorts, Shorts)
HW_BINARY(Shorts, IsGreater, Shorts)
HW_BINARY(Shorts, AddSaturating, Shorts)
HW_BINARY(Shorts, Scale, Shorts)
HW_BINARY(Ints, PairProducts, Shorts)

HW_INLINE Ints Select(Ints mask, Ints a, Ints b) {
  return (a & mask) | (b & ~mask);
}
HW_INLINE Floats Roots(Floats a) {
  return (Floats)Join(HalfRoots(LowHalf((Ints)a)),
                      HalfRoots(HighHalf((Ints)a)));
}
HW_INLINE Shorts AbsShorts(Shorts a) {
  return (Shorts)Join(HalfAbs(LowHalf((Ints)a)), HalfAbs(HighHalf((Ints)a)));
}
HW_INLINE Ints Widen(EightShorts a) {
  return Join(WidenLow((Half)a), WidenHigh((Half)a));
}
HW_INLINE Shorts Narrow(Ints low, Ints high) {
  return (Shorts)Join(HalfNarrow(LowHalf(low), HighHalf(low)),
                      HalfNarrow(LowHalf(high), HighHalf(high)));
}
HW_INLINE Shorts WidenBytes(SixteenBytes a) {
  return (Shorts)Join(WidenLowBytes((Half)a), WidenHighBytes((Half)a));
}
HW_INLINE Shorts WidenSignedBytes(SixteenBytes a) {
  return __builtin_convertvector((int8_t __attribute__((vector_size(16))))a,
                                 Shorts);
}
HW_INLINE SixteenBytes NarrowToBytes(Shorts a) {
  return (SixteenBytes)HalfNarrowToBytes(LowHalf((Ints)a), HighHalf((Ints)a));
}
HW_INLINE Shorts PairHalves(Half x, Half y) {
  const EightShorts a = (EightShorts)x, b = (EightShorts)y;
  return (Shorts)Join(
      (Half)__builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11),
      (Half)__builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15));
}
HW_INLINE Shorts PairLow(Shorts a, Shorts b) {
  return PairHalves(LowHalf((Ints)a), LowHalf((Ints)b));
}
HW_INLINE Shorts PairHigh(Shorts a, Shorts b) {
  return PairHalves(HighHalf((Ints)a), HighHalf((Ints)b));
}
HW_INLINE Floats SwapLanes(Floats a, int mask) {
  const SixteenBytes in_order = {0, 1, 2,  3,  4,  5,  6,  7,
                                 8, 9, 10, 11, 12, 13, 14, 15};
  const Half order = (Half)(in_order ^ (uint8_t)(4 * (mask & 3)));
  const Half low = HalfLookUp(LowHalf((Ints)a), order),
             high = HalfLookUp(HighHalf((Ints)a), order);
  return (Floats)Join(mask & 4 ? high : low, mask & 4 ? low : high);
}
HW_INLINE uint32_t MaskBits(Shorts mask) {
  return HalfBits(LowHalf((Ints)mask)) | HalfBits(HighHalf((Ints)mask)) << 16;
}
HW_INLINE Ints LookUp(const uint8_t* low, const uint8_t* high, Ints index) {
  index |= -256;
  return Join(HalfLookUp((Half)LoadEightShorts(low), LowHalf(index)),
              HalfLookUp((Half)LoadEightShorts(high), HighHalf(index)));
}
