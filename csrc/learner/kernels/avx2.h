// The operations that vector kernels are written in, for AVX2.

#ifndef HYBRIDWEBP_LEARNER_KERNELS_AVX2_H_
#define HYBRIDWEBP_LEARNER_KERNELS_AVX2_H_

#include <immintrin.h>
#include <string.h>

#include "base/common.h"

typedef __m256i Shorts;  // 16 lanes
typedef __m256i Ints;    // 8 lanes
typedef __m256 Floats;   // 8 lanes

HW_INLINE Shorts LoadShorts(const int16_t* p) {
  return _mm256_loadu_si256((const __m256i*)p);
}
HW_INLINE void StoreShorts(int16_t* p, Shorts a) {
  _mm256_storeu_si256((__m256i*)p, a);
}
HW_INLINE Shorts RepeatPair(const int16_t* p) {
  int32_t pair;
  memcpy(&pair, p, sizeof(pair));
  return _mm256_set1_epi32(pair);
}
HW_INLINE void Interleave(Shorts a, Shorts b, Shorts* low, Shorts* high) {
  const Shorts x = _mm256_unpacklo_epi16(a, b), y = _mm256_unpackhi_epi16(a, b);
  *low = _mm256_permute2x128_si256(x, y, 0x20);
  *high = _mm256_permute2x128_si256(x, y, 0x31);
}

HW_INLINE Shorts RepeatShort(int value) { return _mm256_set1_epi16(value); }
HW_INLINE Shorts LoadBytes(const uint8_t* p) {
  return _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i*)p));
}
HW_INLINE void StoreClamped(uint8_t* p, Shorts a) {
  _mm_storeu_si128((__m128i*)p,
                   _mm_packus_epi16(_mm256_castsi256_si128(a),
                                    _mm256_extracti128_si256(a, 1)));
}
HW_INLINE Shorts AddShorts(Shorts a, Shorts b) {
  return _mm256_add_epi16(a, b);
}
HW_INLINE Shorts AddSaturating(Shorts a, Shorts b) {
  return _mm256_adds_epi16(a, b);
}
HW_INLINE Shorts SubtractShorts(Shorts a, Shorts b) {
  return _mm256_sub_epi16(a, b);
}
HW_INLINE Shorts Distance(Shorts a, Shorts b) {
  return _mm256_abs_epi16(_mm256_sub_epi16(a, b));
}
HW_INLINE Shorts AddProducts(Shorts sum, Shorts a, Shorts b) {
  return _mm256_add_epi16(sum, _mm256_mullo_epi16(a, b));
}
HW_INLINE Shorts ShiftShorts(Shorts a, int shift) {
  return _mm256_srai_epi16(a, shift);
}
HW_INLINE Shorts ClampShorts(Shorts a, Shorts low, Shorts high) {
  return _mm256_min_epi16(_mm256_max_epi16(a, low), high);
}
// The lanes of each vector must sum to less than 2^15.
HW_INLINE void StoreFourSums(int32_t* p, const Shorts a[4]) {
  const Shorts quarters = _mm256_hadd_epi16(_mm256_hadd_epi16(a[0], a[1]),
                                            _mm256_hadd_epi16(a[2], a[3]));
  const __m128i halves = _mm_add_epi16(_mm256_castsi256_si128(quarters),
                                       _mm256_extracti128_si256(quarters, 1));
  _mm_storeu_si128((__m128i*)p, _mm_madd_epi16(halves, _mm_set1_epi16(1)));
}

HW_INLINE Ints RepeatInt(int value) { return _mm256_set1_epi32(value); }
HW_INLINE void StoreInts(int32_t* p, Ints a) {
  _mm256_storeu_si256((__m256i*)p, a);
}
HW_INLINE Ints AddPairProducts(Ints sum, Shorts a, Shorts b) {
  return _mm256_add_epi32(sum, _mm256_madd_epi16(a, b));
}
HW_INLINE Shorts ShiftAndNarrow(Ints low, Ints high, int shift) {
  const Shorts packed = _mm256_packs_epi32(_mm256_srai_epi32(low, shift),
                                           _mm256_srai_epi32(high, shift));
  return _mm256_permute4x64_epi64(packed, 0xd8);
}

HW_INLINE Ints AddTruncated(Ints sum, Floats a) {
  return _mm256_add_epi32(sum, _mm256_cvttps_epi32(a));
}
HW_INLINE int SumInts(Ints a) {
  __m128i sum =
      _mm_add_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256(a, 1));
  sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4e));
  return _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0xb1)));
}

HW_INLINE Floats LoadAsFloats(const int16_t* p) {
  return _mm256_cvtepi32_ps(
      _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i*)p)));
}
HW_INLINE Floats LoadFloats(const float* p) { return _mm256_loadu_ps(p); }
HW_INLINE void StoreFloats(float* p, Floats a) { _mm256_storeu_ps(p, a); }
HW_INLINE Floats RepeatFloat(float value) { return _mm256_set1_ps(value); }
HW_INLINE Floats AddFloats(Floats a, Floats b) { return _mm256_add_ps(a, b); }
HW_INLINE Floats MultiplyFloats(Floats a, Floats b) {
  return _mm256_mul_ps(a, b);
}
HW_INLINE Floats LesserFloats(Floats a, Floats b) {
  return _mm256_min_ps(a, b);
}
HW_INLINE Floats GreaterFloats(Floats a, Floats b) {
  return _mm256_max_ps(a, b);
}
HW_INLINE Floats BitsAsFloats(Floats a) {
  return _mm256_cvtepi32_ps(_mm256_castps_si256(a));
}
// Lane i of the result is lane i ^ (mask & 7) of a.
HW_INLINE Floats SwapLanes(Floats a, int mask) {
  const Ints lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  return _mm256_permutevar8x32_ps(a, _mm256_xor_si256(lanes, RepeatInt(mask)));
}

#endif  // HYBRIDWEBP_LEARNER_KERNELS_AVX2_H_
