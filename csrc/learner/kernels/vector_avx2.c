// The vector variant of each kernel: AVX2 on x86-64, by this file's name, and
// elsewhere the processor's own.

#define HW_VECTOR
#include "base/vector/lanes.h"
#include "learner/kernels/kernels.h"

// `width` outputs at once, with their sums in registers.
HW_INLINE void ProductColumns(const int16_t* matrix, const int16_t* in,
                              int inputs, int outputs, int width, int shift,
                              int16_t* out) {
  Ints sums[8];
  HW_UNROLLED for (int v = 0; v < width / 8; ++v) {
    sums[v] = RepeatInt(1 << (shift - 1));
  }
  for (int i = 0; i < inputs; i += 2, matrix += 2 * outputs) {
    const Shorts pair = RepeatPair(in + i);
    HW_UNROLLED for (int v = 0; v < width / 8; ++v) {
      sums[v] = AddPairProducts(sums[v], pair, LoadShorts(matrix + 16 * v));
    }
  }
  HW_UNROLLED for (int v = 0; v < width / 8; v += 2) {
    StoreShorts(out + 8 * v, Narrow(sums[v] >> shift, sums[v + 1] >> shift));
  }
}

static void Product(const int16_t* matrix, const int16_t* in, int inputs,
                    int outputs, int shift, int16_t* out) {
  if (outputs == 16) {
    ProductColumns(matrix, in, inputs, 16, 16, shift, out);
    return;
  }
  for (int o = 0; o < outputs; o += 64) {
    ProductColumns(matrix + 2 * o, in, inputs, outputs, 64, shift, out + o);
  }
}

// Adds four rows of a Gram matrix, from samples interleaved in pairs.
HW_INLINE void GramRows(const int16_t (*pairs)[32], int count, int first_row,
                        Ints rows[16][2]) {
  Ints sums[8];
  HW_UNROLLED for (int v = 0; v < 8; ++v) sums[v] =
      rows[first_row + v / 2][v & 1];
  for (int n = 0; n < count; ++n) {
    HW_UNROLLED for (int v = 0; v < 8; ++v) {
      sums[v] = AddPairProducts(sums[v],
                                RepeatPair(pairs[n] + 2 * (first_row + v / 2)),
                                LoadShorts(pairs[n] + 16 * (v & 1)));
    }
  }
  HW_UNROLLED for (int v = 0; v < 8; ++v) rows[first_row + v / 2][v & 1] =
      sums[v];
}

static void Gram(const int16_t (*samples)[16], int count, int32_t out[16][16]) {
  enum { kBatch = 32 };
  Ints rows[16][2];
  for (int i = 0; i < 16; ++i) rows[i][0] = rows[i][1] = RepeatInt(0);
  for (; count > 0; count -= 2 * kBatch) {
    HW_ALIGNED int16_t pairs[kBatch][32];
    const int batch = HwMin(count / 2, kBatch);
    for (int n = 0; n < batch; ++n, samples += 2) {
      const Shorts a = LoadShorts(samples[0]), b = LoadShorts(samples[1]);
      StoreShorts(pairs[n], PairLow(a, b));
      StoreShorts(pairs[n] + 16, PairHigh(a, b));
    }
    for (int i = 0; i < 16; i += 4) GramRows(pairs, batch, i, rows);
  }
  for (int i = 0; i < 16; ++i) {
    StoreInts(out[i], rows[i][0]);
    StoreInts(out[i] + 8, rows[i][1]);
  }
}

static void Multiply(const float* a, const float* b, float* out) {
  for (int i = 0; i < 16; i += 4, a += 64, out += 64) {
    Floats sums[8];
    HW_UNROLLED for (int k = 0; k < 16; ++k) {
      HW_UNROLLED for (int v = 0; v < 8; ++v) {
        const Floats term = RepeatFloat(a[16 * (v / 2) + k]) *
                            LoadFloats(b + 16 * k + 8 * (v & 1));
        sums[v] = k ? sums[v] + term : term;
      }
    }
    HW_UNROLLED for (int v = 0; v < 8; ++v) StoreFloats(out + 8 * v, sums[v]);
  }
}

HW_INLINE Floats Mix(Floats c, Floats own, Floats s, Floats other) {
  return c * own + s * other;
}

// Mixes rows p and q of `matrix` into rows[0] and rows[1].
HW_INLINE void MixRows(const float* matrix, int p, int q, const float* c,
                       const float* s, Floats rows[2][2]) {
  HW_UNROLLED for (int half = 0; half < 2; ++half) {
    const Floats at_p = LoadFloats(matrix + 16 * p + 8 * half);
    const Floats at_q = LoadFloats(matrix + 16 * q + 8 * half);
    rows[0][half] = Mix(RepeatFloat(c[p]), at_p, RepeatFloat(s[p]), at_q);
    rows[1][half] = Mix(RepeatFloat(c[q]), at_q, RepeatFloat(s[q]), at_p);
  }
}

HW_INLINE void RotateRound(float* restrict a, float* restrict v, int round,
                           int across_halves, const float* restrict c,
                           const float* restrict s) {
  const int below_lowest_bit = (round & -round) - 1;
  for (int pair = 0; pair < 8; ++pair) {
    const int p = pair + (pair & ~below_lowest_bit), q = p ^ round;
    Floats of_a[2][2], of_v[2][2];
    MixRows(a, p, q, c, s, of_a);
    MixRows(v, p, q, c, s, of_v);
    HW_UNROLLED for (int n = 0; n < 4; ++n) {
      const int row = n / 2, half = n & 1, at = 16 * (row ? q : p) + 8 * half;
      const Floats other = SwapLanes(of_a[row][half ^ across_halves], round);
      StoreFloats(a + at, Mix(LoadFloats(c + 8 * half), of_a[row][half],
                              LoadFloats(s + 8 * half), other));
      StoreFloats(v + at, of_v[row][half]);
    }
  }
}

static void Rotate(float* a, float* v, int round, const float* c,
                   const float* s) {
  if (round & 8) {
    RotateRound(a, v, round, 1, c, s);
  } else {
    RotateRound(a, v, round, 0, c, s);
  }
}

const HwKernels kHwVectorKernels = {
    .product = Product,
    .gram = Gram,
    .multiply = Multiply,
    .rotate = Rotate,
};
