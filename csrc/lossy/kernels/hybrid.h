// The kernels that make a hybrid basis, and decode with it.

#ifndef HYBRIDWEBP_LOSSY_KERNELS_HYBRID_H_
#define HYBRIDWEBP_LOSSY_KERNELS_HYBRID_H_

#include <math.h>

#include "lossy/kernels/products.h"

HW_INLINE void RotateBy(int size, const int16_t* matrix, const float* in,
                        float* out) {
  Floats sums[kMaxLeading / 8];
  HW_UNROLLED for (int v = 0; v < size / 8; ++v) sums[v] = RepeatFloat(0);
  for (int i = 0; i < size; i += 2, matrix += 2 * size) {
    HW_UNROLLED for (int v = 0; v < size / 8; ++v) {
      const Ints pairs = LoadInts(matrix + 16 * v);
      sums[v] += ToFloats((Ints)((Words)pairs << 16) >> 16) * in[i];
      sums[v] += ToFloats(pairs >> 16) * in[i + 1];
    }
  }
  HW_UNROLLED for (int v = 0; v < size / 8; ++v)
      StoreFloats(out + 8 * v, sums[v] * (1.0f / (1 << kRotationBits)));
}

// A graph's rotation, or its inverse, of numbers that are not whole.
static void RotateFloats(int size, const int16_t* matrix, const float* in,
                         float* out) {
  HW_BY_LEADING(RotateBy, size, matrix, in, out);
}

static void Project(const HwBlockTransform* block, const int16_t* samples,
                    ptrdiff_t stride, float step, float* out) {
  const HwGraph* graph = block->graph;
  const uint16_t* places = graph->places[block->transposed];
  HW_ALIGNED float grid[kArea], left[kMaxLeading];
  SubtractBase(block, samples, stride, grid);
  ForwardDct(block, grid);
  HW_BY_LEADING(PredictCoefficients, graph->leading, block, left);
  for (int i = 0; i < graph->leading; i += 8) {
    StoreFloats(left + i,
                (GatherPlaces(grid, places + i) - LoadFloats(left + i)) /
                    (LoadFloats(block->leading_weights + i) * step));
  }
  RotateFloats(graph->leading, graph->forward, left, out);
}

// Gram-Schmidt, which has a closed form here.
static void Insert(const float* vector, int K, HwBasis* basis) {
  const int size = basis->size;
  float tails[kMaxLeading + 1],
      shares[kMaxLeading];  // Energies, from each entry on.
  tails[size] = 0;
  for (int i = size - 1; i >= 0; --i)
    tails[i] = tails[i + 1] + vector[i] * vector[i];
  for (int i = 0; i < basis->needed - 1; ++i)
    shares[i] = 1 / sqrtf(tails[i] * tails[i + 1]);
  for (int k = 0; k < basis->needed; ++k) {
    float* row = basis->vectors + k * size;
    const float share = k < K    ? 0
                        : k == K ? 1 / sqrtf(tails[K])
                                 : -vector[k - 1] * shares[k - 1];
    for (int i = 0; i < size; i += 8)
      StoreFloats(row + i,
                  Masked(LoadFloats(vector + i) * share, ~FirstLanes(k - i)));
    if (k < K) row[k] = 1;
    if (k > K) row[k - 1] = tails[k] * shares[k - 1];
  }
}

// From the leading values, by the hybrid basis and the graph's rotation, to the
// leading places.
static void TurnBack(const HwSynthesis* synthesis, float* out) {
  const HwGraph* graph = synthesis->block.graph;
  const int size = synthesis->basis->size;
  HW_ALIGNED float turned[kMaxLeading];
  for (int i = 0; i < size; i += 16) {
    Floats low = RepeatFloat(0), high = low;
    for (int k = 0; k < HwMin(synthesis->count, size); ++k) {
      const float *row = synthesis->basis->vectors + k * size + i,
                  value = synthesis->values[k];
      low += LoadFloats(row) * value;
      high += LoadFloats(row + 8) * value;
    }
    StoreFloats(turned + i, low);
    StoreFloats(turned + i + 8, high);
  }
  for (int i = size; i < graph->leading; ++i)
    turned[i] = i < synthesis->count ? synthesis->values[i] : 0;
  RotateFloats(graph->leading, graph->inverse, turned, out);
}

#endif  // HYBRIDWEBP_LOSSY_KERNELS_HYBRID_H_
