// The operations of lanes.h in AVX2.

#include <immintrin.h>

#define HW_BINARY(Result, Name, Type, Native, instruction) \
  HW_INLINE Result Name(Type a, Type b) {                  \
    return (Result)instruction((Native)a, (Native)b);      \
  }

HW_BINARY(Floats, LesserFloats, Floats, __m256, _mm256_min_ps)
HW_BINARY(Floats, GreaterFloats, Floats, __m256, _mm256_max_ps)
HW_BINARY(Ints, LesserInts, Ints, __m256i, _mm256_min_epi32)
HW_BINARY(Shorts, LesserShorts, Shorts, __m256i, _mm256_min_epi16)
HW_BINARY(Shorts, GreaterShorts, Shorts, __m256i, _mm256_max_epi16)
HW_BINARY(Shorts, AddSaturating, Shorts, __m256i, _mm256_adds_epi16)
HW_BINARY(Shorts, Scale, Shorts, __m256i, _mm256_mulhrs_epi16)
HW_BINARY(Ints, PairProducts, Shorts, __m256i, _mm256_madd_epi16)

HW_INLINE Ints IsLess(Floats a, Floats b) { return a < b; }
HW_INLINE Floats Roots(Floats a) { return (Floats)_mm256_sqrt_ps((__m256)a); }
HW_INLINE Shorts IsGreater(Shorts a, Shorts b) { return a > b; }
HW_INLINE Ints Select(Ints mask, Ints a, Ints b) {
  return (Ints)_mm256_blendv_ps((__m256)b, (__m256)a, (__m256)mask);
}
HW_INLINE Shorts AbsShorts(Shorts a) {
  return (Shorts)_mm256_abs_epi16((__m256i)a);
}
HW_INLINE Ints Widen(EightShorts a) {
  return (Ints)_mm256_cvtepi16_epi32((__m128i)a);
}
HW_INLINE Shorts Narrow(Ints low, Ints high) {
  return (Shorts)_mm256_permute4x64_epi64(
      _mm256_packs_epi32((__m256i)low, (__m256i)high), 0xd8);
}
HW_INLINE Shorts WidenBytes(SixteenBytes a) {
  return (Shorts)_mm256_cvtepu8_epi16((__m128i)a);
}
HW_INLINE Shorts WidenSignedBytes(SixteenBytes a) {
  return (Shorts)_mm256_cvtepi8_epi16((__m128i)a);
}
HW_INLINE SixteenBytes NarrowToBytes(Shorts a) {
  return (SixteenBytes)_mm_packus_epi16(
      _mm256_castsi256_si128((__m256i)a),
      _mm256_extracti128_si256((__m256i)a, 1));
}
HW_INLINE Shorts PairLow(Shorts a, Shorts b) {
  return (Shorts)_mm256_permute2x128_si256(
      _mm256_unpacklo_epi16((__m256i)a, (__m256i)b),
      _mm256_unpackhi_epi16((__m256i)a, (__m256i)b), 0x20);
}
HW_INLINE Shorts PairHigh(Shorts a, Shorts b) {
  return (Shorts)_mm256_permute2x128_si256(
      _mm256_unpacklo_epi16((__m256i)a, (__m256i)b),
      _mm256_unpackhi_epi16((__m256i)a, (__m256i)b), 0x31);
}
HW_INLINE Floats SwapLanes(Floats a, int mask) {
  return _mm256_permutevar8x32_ps(
      a, (__m256i)((Ints){0, 1, 2, 3, 4, 5, 6, 7} ^ mask));
}
HW_INLINE uint32_t MaskBits(Shorts mask) {
  return _mm256_movemask_epi8((__m256i)mask);
}
HW_INLINE Ints LookUp(const uint8_t* low, const uint8_t* high, Ints index) {
  const __m256i tables =
      _mm256_loadu2_m128i((const __m128i*)high, (const __m128i*)low);
  return (Ints)_mm256_shuffle_epi8(tables, (__m256i)(index | -256));
}
