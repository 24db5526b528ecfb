// The part of lanes.h that AVX2 has instructions for.

#include <immintrin.h>

HW_INLINE Floats Min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
HW_INLINE Floats Max(Floats a, Floats b) { return _mm256_max_ps(a, b); }

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (Ints)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}

HW_INLINE Ints Rectify(Ints low, Ints high) {
  const __m256i packed = _mm256_max_epi16(
      _mm256_packs_epi32((__m256i)low, (__m256i)high), _mm256_setzero_si256());
  return (Ints)_mm256_unpacklo_epi16(packed, _mm256_srli_si256(packed, 8));
}

HW_INLINE void Transpose(Ints rows[kWidth]) {
  __m256i twos[8], fours[8];
  HW_UNROLLED for (int i = 0; i < 8; i += 2) {
    twos[i] = _mm256_unpacklo_epi32((__m256i)rows[i], (__m256i)rows[i + 1]);
    twos[i + 1] = _mm256_unpackhi_epi32((__m256i)rows[i], (__m256i)rows[i + 1]);
  }
  HW_UNROLLED for (int i = 0; i < 8; i += 2) {
    const int from = (i & 4) + (i & 2) / 2;
    fours[i] = _mm256_unpacklo_epi64(twos[from], twos[from + 2]);
    fours[i + 1] = _mm256_unpackhi_epi64(twos[from], twos[from + 2]);
  }
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    rows[i] = (Ints)_mm256_permute2x128_si256(fours[i], fours[i + 4], 0x20);
    rows[i + 4] = (Ints)_mm256_permute2x128_si256(fours[i], fours[i + 4], 0x31);
  }
}
