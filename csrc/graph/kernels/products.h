// The matrix products that the decoder's and the encoder's kernels share.

#ifndef HYBRIDWEBP_GRAPH_KERNELS_PRODUCTS_H_
#define HYBRIDWEBP_GRAPH_KERNELS_PRODUCTS_H_

#include "graph/kernels/kernels.h"
#include "kernels/lanes.h"

// Copies of each loop pay only in a release's vector code, and would take a
// sanitizer minutes to compile.
#if !defined(HW_VECTOR) || !defined(NDEBUG)
#undef HW_UNROLLED
#define HW_UNROLLED
#endif
// Nor do the copies for each shape fit a web page's budget.
#if !defined(HW_VECTOR) || !defined(NDEBUG) || defined(__wasm__)
#undef HW_BY_SHAPE
#define HW_BY_SHAPE(function, ...) function(__VA_ARGS__)
#endif

// Adds `vectors` * 8 outputs of a matrix laid out by HwWeightIndex.
HW_INLINE void Accumulate(const int16_t* matrix, const int16_t* in, int inputs,
                          int outputs, int vectors, Ints* sums) {
  for (int i = 0; i < inputs; i += 2, matrix += 2 * outputs) {
    const Shorts pair = RepeatPair(in + i);
    HW_UNROLLED for (int v = 0; v < vectors; ++v) {
      sums[v] =
          AddInts(sums[v], PairProducts(pair, LoadShorts(matrix + 16 * v)));
    }
  }
}

HW_INLINE void ProductColumns(const int16_t* matrix, const int16_t* in,
                              int inputs, int outputs, int vectors, float scale,
                              float* out) {
  Ints sums[8];
  HW_UNROLLED for (int v = 0; v < vectors; ++v) sums[v] = RepeatInt(0);
  Accumulate(matrix, in, inputs, outputs, vectors, sums);
  HW_UNROLLED for (int v = 0; v < vectors; ++v)
      StoreFloats(out + 8 * v, ToFloats(sums[v]) * scale);
}

// out = matrix * in * scale, where `outputs` is 16, 32 or a multiple of 64.
static void Product(const int16_t* matrix, const int16_t* in, int inputs,
                    int outputs, float scale, float* out) {
  if (outputs == 16) {
    ProductColumns(matrix, in, inputs, 16, 2, scale, out);
  } else if (outputs == 32) {
    ProductColumns(matrix, in, inputs, 32, 4, scale, out);
  } else {
    for (int o = 0; o < outputs; o += 64)
      ProductColumns(matrix + 2 * o, in, inputs, outputs, 8, scale, out + o);
  }
}

HW_INLINE void PredictCoefficients(const HwBlockTransform* block, float* out) {
  Product(block->graph->predictor, block->boundary,
          HwBoundaryLength(block->width, block->height),
          block->graph->predicted, 1.0f / (1 << kPredictorBits), out);
}

HW_INLINE void MultiplyTile(const float* a, const float* b, int terms, int rows,
                            int vectors, float* out) {
  Floats sums[8];
  HW_UNROLLED for (int n = 0; n < rows * vectors; ++n) sums[n] = RepeatFloat(0);
  for (int k = 0; k < terms; ++k) {
    HW_UNROLLED for (int n = 0; n < rows * vectors; ++n) {
      sums[n] += LoadFloats(b + k * kSide + n % vectors * 8) *
                 a[n / vectors * kSide + k];
    }
  }
  HW_UNROLLED for (int n = 0; n < rows * vectors; ++n) {
    StoreFloats(out + n / vectors * kSide + n % vectors * 8, sums[n]);
  }
}

// out = a * b, with each sum taken upwards. `rows` is a multiple of 4.
static void Multiply(const float* a, const float* b, int rows, int terms,
                     int columns, float* out) {
  for (int y = 0; y < rows; y += 4, a += 4 * kSide, out += 4 * kSide) {
    if (columns <= 8) {
      MultiplyTile(a, b, terms, 4, 1, out);
    } else {
      for (int x = 0; x < columns; x += 16)
        MultiplyTile(a, b + x, terms, 4, 2, out + x);
    }
  }
}

HW_INLINE Floats LoadSamples(const int16_t* p) {
  return ToFloats(Widen(LoadEightShorts(p)));
}

HW_INLINE EightShorts NarrowEight(Ints a) {
  const Shorts both = Narrow(a, a);
  return __builtin_shufflevector(both, both, 0, 1, 2, 3, 4, 5, 6, 7);
}

#endif  // HYBRIDWEBP_GRAPH_KERNELS_PRODUCTS_H_
