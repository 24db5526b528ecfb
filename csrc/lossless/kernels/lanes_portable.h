// The rest of lanes.h for one lane or four.

#if HW_LANES == 1

HW_INLINE Floats Min(Floats a, Floats b) { return a < b ? a : b; }
HW_INLINE Floats Max(Floats a, Floats b) { return a > b ? a : b; }

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (int16_t)a * (int16_t)b + (a >> 16) * (b >> 16);
}

HW_INLINE Ints Rectify(Ints low, Ints high) {
  return Pair(HwClamp(low, 0, INT16_MAX), HwClamp(high, 0, INT16_MAX));
}

#elif defined(__aarch64__)
#include <arm_neon.h>

HW_INLINE Floats Min(Floats a, Floats b) { return Select(a < b, a, b); }
HW_INLINE Floats Max(Floats a, Floats b) { return Select(a > b, a, b); }

HW_INLINE Ints Dot(Ints a, Ints b) {
  const int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
  return (Ints)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)),
                          vmull_high_s16(x, y));
}

HW_INLINE Ints Rectify(Ints low, Ints high) {
  const int16x8_t packed =
      vqmovn_high_s32(vqmovn_s32((int32x4_t)low), (int32x4_t)high);
  const int16x8_t pairs = vzip1q_s16(packed, vextq_s16(packed, packed, 4));
  return (Ints)vmaxq_s16(pairs, vdupq_n_s16(0));
}

#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>

HW_INLINE Floats Min(Floats a, Floats b) {
  return (Floats)wasm_f32x4_pmin((v128_t)b, (v128_t)a);
}
HW_INLINE Floats Max(Floats a, Floats b) {
  return (Floats)wasm_f32x4_pmax((v128_t)b, (v128_t)a);
}

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (Ints)wasm_i32x4_dot_i16x8((v128_t)a, (v128_t)b);
}

HW_INLINE Ints Rectify(Ints low, Ints high) {
  const v128_t packed = wasm_i16x8_max(
      wasm_i16x8_narrow_i32x4((v128_t)low, (v128_t)high), wasm_i16x8_splat(0));
  return (Ints)wasm_i16x8_shuffle(packed, packed, 0, 4, 1, 5, 2, 6, 3, 7);
}

#else
#include <emmintrin.h>

HW_INLINE Floats Min(Floats a, Floats b) { return _mm_min_ps(a, b); }
HW_INLINE Floats Max(Floats a, Floats b) { return _mm_max_ps(a, b); }

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (Ints)_mm_madd_epi16((__m128i)a, (__m128i)b);
}

HW_INLINE Ints Rectify(Ints low, Ints high) {
  const __m128i packed = _mm_max_epi16(
      _mm_packs_epi32((__m128i)low, (__m128i)high), _mm_setzero_si128());
  return (Ints)_mm_unpacklo_epi16(packed, _mm_srli_si128(packed, 8));
}

#endif

HW_INLINE void Transpose(Ints rows[kWidth]) {
#if HW_LANES == 4
  const Ints a = rows[0], b = rows[1], c = rows[2], d = rows[3];
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    rows[i] = (Ints){a[i], b[i], c[i], d[i]};
  }
#else
  (void)rows;
#endif
}
