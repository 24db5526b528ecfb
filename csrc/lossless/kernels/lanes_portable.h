// The rest of lanes.h for one lane or four.

#if HW_LANES == 1

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (int16_t)a * (int16_t)b + (a >> 16) * (b >> 16);
}

#elif defined(__aarch64__)
#include <arm_neon.h>

HW_INLINE Ints Dot(Ints a, Ints b) {
  const int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
  return (Ints)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)),
                          vmull_high_s16(x, y));
}

#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (Ints)wasm_i32x4_dot_i16x8((v128_t)a, (v128_t)b);
}

#else
#include <emmintrin.h>

HW_INLINE Ints Dot(Ints a, Ints b) {
  return (Ints)_mm_madd_epi16((__m128i)a, (__m128i)b);
}

#endif

HW_INLINE Floats Min(Floats a, Floats b) { return Select(Mask(a < b), a, b); }
HW_INLINE Floats Max(Floats a, Floats b) { return Select(Mask(a > b), a, b); }

HW_INLINE Ints Rectified(Ints a) {
  return SelectInts(Mask(a > INT16_MAX), SplatInt(INT16_MAX), a & Mask(a > 0));
}

HW_INLINE Ints Rectify(Ints low, Ints high) {
  return Pair(Rectified(low), Rectified(high));
}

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
