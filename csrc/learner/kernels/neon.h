// The operations that vector kernels are written in, for NEON.

#ifndef HYBRIDWEBP_LEARNER_KERNELS_NEON_H_
#define HYBRIDWEBP_LEARNER_KERNELS_NEON_H_

#include <arm_neon.h>
#include <string.h>

#include "base/common.h"

typedef struct {
  int16x8_t low, high;
} Shorts;
typedef struct {
  int32x4_t low, high;
} Ints;
typedef struct {
  float32x4_t low, high;
} Floats;

#define BOTH_HALVES(Type, Name, operation)                             \
  HW_INLINE Type Name(Type a, Type b) {                                \
    return (Type){operation(a.low, b.low), operation(a.high, b.high)}; \
  }

BOTH_HALVES(Shorts, AddShorts, vaddq_s16)
BOTH_HALVES(Shorts, AddSaturating, vqaddq_s16)
BOTH_HALVES(Shorts, SubtractShorts, vsubq_s16)
BOTH_HALVES(Shorts, Distance, vabdq_s16)
BOTH_HALVES(Shorts, LesserShorts, vminq_s16)
BOTH_HALVES(Shorts, GreaterShorts, vmaxq_s16)
BOTH_HALVES(Floats, LesserFloats, vminq_f32)
BOTH_HALVES(Floats, GreaterFloats, vmaxq_f32)
BOTH_HALVES(Floats, AddFloats, vaddq_f32)
BOTH_HALVES(Floats, MultiplyFloats, vmulq_f32)

HW_INLINE Shorts LoadShorts(const int16_t* p) {
  return (Shorts){vld1q_s16(p), vld1q_s16(p + 8)};
}
HW_INLINE void StoreShorts(int16_t* p, Shorts a) {
  vst1q_s16(p, a.low);
  vst1q_s16(p + 8, a.high);
}
HW_INLINE Shorts RepeatPair(const int16_t* p) {
  int32_t pair;
  memcpy(&pair, p, sizeof(pair));
  const int16x8_t half = vreinterpretq_s16_s32(vdupq_n_s32(pair));
  return (Shorts){half, half};
}
HW_INLINE void Interleave(Shorts a, Shorts b, Shorts* low, Shorts* high) {
  *low = (Shorts){vzip1q_s16(a.low, b.low), vzip2q_s16(a.low, b.low)};
  *high = (Shorts){vzip1q_s16(a.high, b.high), vzip2q_s16(a.high, b.high)};
}
HW_INLINE Shorts RepeatShort(int value) {
  return (Shorts){vdupq_n_s16(value), vdupq_n_s16(value)};
}
HW_INLINE Shorts LoadBytes(const uint8_t* p) {
  const uint8x16_t bytes = vld1q_u8(p);
  return (Shorts){vreinterpretq_s16_u16(vmovl_u8(vget_low_u8(bytes))),
                  vreinterpretq_s16_u16(vmovl_high_u8(bytes))};
}
HW_INLINE void StoreClamped(uint8_t* p, Shorts a) {
  vst1q_u8(p, vqmovun_high_s16(vqmovun_s16(a.low), a.high));
}
HW_INLINE Shorts AddProducts(Shorts sum, Shorts a, Shorts b) {
  return (Shorts){vmlaq_s16(sum.low, a.low, b.low),
                  vmlaq_s16(sum.high, a.high, b.high)};
}
HW_INLINE Shorts ShiftShorts(Shorts a, int shift) {
  const int16x8_t left = vdupq_n_s16(-shift);
  return (Shorts){vshlq_s16(a.low, left), vshlq_s16(a.high, left)};
}
HW_INLINE Shorts ClampShorts(Shorts a, Shorts low, Shorts high) {
  return LesserShorts(GreaterShorts(a, low), high);
}
HW_INLINE void StoreFourSums(int32_t* p, const Shorts a[4]) {
  for (int i = 0; i < 4; ++i) p[i] = vaddvq_s16(vaddq_s16(a[i].low, a[i].high));
}

HW_INLINE Ints RepeatInt(int value) {
  return (Ints){vdupq_n_s32(value), vdupq_n_s32(value)};
}
HW_INLINE void StoreInts(int32_t* p, Ints a) {
  vst1q_s32(p, a.low);
  vst1q_s32(p + 4, a.high);
}
HW_INLINE int32x4_t PairProducts(int16x8_t a, int16x8_t b) {
  return vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)),
                    vmull_high_s16(a, b));
}
// As unsigned lanes, because compilers take signed ones never to wrap.
HW_INLINE int32x4_t AddWrapping(int32x4_t a, int32x4_t b) {
  return vreinterpretq_s32_u32(
      vaddq_u32(vreinterpretq_u32_s32(a), vreinterpretq_u32_s32(b)));
}
HW_INLINE Ints AddPairProducts(Ints sum, Shorts a, Shorts b) {
  return (Ints){AddWrapping(sum.low, PairProducts(a.low, b.low)),
                AddWrapping(sum.high, PairProducts(a.high, b.high))};
}
HW_INLINE int16x8_t Narrow(Ints a, int shift) {
  const int32x4_t left = vdupq_n_s32(-shift);
  return vqmovn_high_s32(vqmovn_s32(vshlq_s32(a.low, left)),
                         vshlq_s32(a.high, left));
}
HW_INLINE Shorts ShiftAndNarrow(Ints low, Ints high, int shift) {
  return (Shorts){Narrow(low, shift), Narrow(high, shift)};
}
HW_INLINE Ints AddTruncated(Ints sum, Floats a) {
  return (Ints){vaddq_s32(sum.low, vcvtq_s32_f32(a.low)),
                vaddq_s32(sum.high, vcvtq_s32_f32(a.high))};
}
HW_INLINE int SumInts(Ints a) { return vaddvq_s32(vaddq_s32(a.low, a.high)); }

HW_INLINE Floats LoadAsFloats(const int16_t* p) {
  const int16x8_t a = vld1q_s16(p);
  return (Floats){vcvtq_f32_s32(vmovl_s16(vget_low_s16(a))),
                  vcvtq_f32_s32(vmovl_high_s16(a))};
}
HW_INLINE Floats LoadFloats(const float* p) {
  return (Floats){vld1q_f32(p), vld1q_f32(p + 4)};
}
HW_INLINE void StoreFloats(float* p, Floats a) {
  vst1q_f32(p, a.low);
  vst1q_f32(p + 4, a.high);
}
HW_INLINE Floats RepeatFloat(float value) {
  return (Floats){vdupq_n_f32(value), vdupq_n_f32(value)};
}
HW_INLINE Floats BitsAsFloats(Floats a) {
  return (Floats){vcvtq_f32_s32(vreinterpretq_s32_f32(a.low)),
                  vcvtq_f32_s32(vreinterpretq_s32_f32(a.high))};
}
// Lane i of the result is lane i ^ (mask & 7) of a.
HW_INLINE Floats SwapLanes(Floats a, int mask) {
  const uint8x16x2_t bytes = {
      {vreinterpretq_u8_f32(a.low), vreinterpretq_u8_f32(a.high)}};
  const uint8x16_t in_order = {0, 1, 2,  3,  4,  5,  6,  7,
                               8, 9, 10, 11, 12, 13, 14, 15};
  const uint8x16_t low = veorq_u8(in_order, vdupq_n_u8(4 * (mask & 7)));
  const uint8x16_t high = veorq_u8(low, vdupq_n_u8(16));
  return (Floats){vreinterpretq_f32_u8(vqtbl2q_u8(bytes, low)),
                  vreinterpretq_f32_u8(vqtbl2q_u8(bytes, high))};
}

#endif  // HYBRIDWEBP_LEARNER_KERNELS_NEON_H_
