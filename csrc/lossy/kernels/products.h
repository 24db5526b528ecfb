// The matrix products that the decoder's and the encoder's kernels share.

#ifndef HYBRIDWEBP_LOSSY_KERNELS_PRODUCTS_H_
#define HYBRIDWEBP_LOSSY_KERNELS_PRODUCTS_H_

#include "base/vector/lanes.h"
#include "lossy/kernels/kernels.h"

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

// Adds `vectors` * 8 outputs of a matrix laid out by HwWeightIndex. Its entries
// have one or two `bytes`: the graphs together are larger than a core's caches.
HW_INLINE void Accumulate(const void* matrix, int bytes, const int16_t* in,
                          int inputs, int outputs, int vectors, Ints* sums) {
  const uint8_t* row = matrix;
  for (int i = 0; i < inputs; i += 2, row += 2 * outputs * bytes) {
    const Shorts pair = RepeatPair(in + i);
    HW_UNROLLED for (int v = 0; v < vectors; ++v) {
      const Shorts weights =
          bytes == 1 ? WidenSignedBytes(LoadSixteenBytes(row + 16 * v))
                     : LoadShorts(row + 32 * v);
      sums[v] = AddPairProducts(sums[v], pair, weights);
    }
  }
}

// out = matrix * in * scale.
HW_INLINE void Product(const void* matrix, int bytes, const int16_t* in,
                       int inputs, int outputs, float scale, float* out) {
  Ints sums[kMaxLeading / 8];
  HW_UNROLLED for (int v = 0; v < outputs / 8; ++v) sums[v] = RepeatInt(0);
  Accumulate(matrix, bytes, in, inputs, outputs, outputs / 8, sums);
  HW_UNROLLED for (int v = 0; v < outputs / 8; ++v)
      StoreFloats(out + 8 * v, ToFloats(sums[v]) * scale);
}

// Calls a function with a constant for a graph's number of leading places.
#define HW_BY_LEADING(function, leading, ...)    \
  ((leading) == 16   ? function(16, __VA_ARGS__) \
   : (leading) == 32 ? function(32, __VA_ARGS__) \
                     : function(64, __VA_ARGS__))

HW_INLINE void PredictCoefficients(int leading, const HwBlockTransform* block,
                                   float* out) {
  Product(block->graph->predictor, 1, block->boundary,
          HwBoundaryLength(block->width, block->height), leading,
          1.0f / (1 << kPredictorBits), out);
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
HW_INLINE void MultiplyInline(const float* a, const float* b, int rows,
                              int terms, int columns, float* out) {
  for (int y = 0; y < rows; y += 4, a += 4 * kSide, out += 4 * kSide) {
    if (columns <= 8) {
      MultiplyTile(a, b, terms, 4, 1, out);
    } else {
      for (int x = 0; x < columns; x += 16)
        MultiplyTile(a, b + x, terms, 4, 2, out + x);
    }
  }
}

static void Multiply(const float* a, const float* b, int rows, int terms,
                     int columns, float* out) {
  MultiplyInline(a, b, rows, terms, columns, out);
}

HW_INLINE Floats LoadSamples(const int16_t* p) {
  return ToFloats(Widen(LoadEightShorts(p)));
}

HW_INLINE void SubtractBase(const HwBlockTransform* block,
                            const int16_t* samples, ptrdiff_t stride,
                            float* grid) {
  for (int x = 0; x < block->width; x += 8) {
    for (int y = 0; y < block->height; ++y) {
      StoreFloats(grid + y * kSide + x,
                  LoadSamples(samples + y * stride + x) -
                      LoadSamples(block->base + y * block->base_stride + x));
    }
  }
}

HW_INLINE void ForwardDct(const HwBlockTransform* block, float* grid) {
  const int width = block->width, height = block->height;
  HW_ALIGNED float half[kArea];
  Multiply(block->down->rows, grid, height, height, width, half);
  Multiply(half, block->across->columns, height, width, width, grid);
}

HW_INLINE Floats GatherPlaces(const float* grid, const uint16_t* at) {
  return (Floats){grid[at[0]], grid[at[1]], grid[at[2]], grid[at[3]],
                  grid[at[4]], grid[at[5]], grid[at[6]], grid[at[7]]};
}

HW_INLINE EightShorts NarrowEight(Ints a) {
  const Shorts both = Narrow(a, a);
  return __builtin_shufflevector(both, both, 0, 1, 2, 3, 4, 5, 6, 7);
}

#endif  // HYBRIDWEBP_LOSSY_KERNELS_PRODUCTS_H_
