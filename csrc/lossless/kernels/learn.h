// Fits a graph's weights to decoded samples, by least squares.

#include "lossless/kernels/kernels.h"
#include "lossless/kernels/lanes.h"

static void Gather(const float* rows, int count, int nodes, float* above,
                   float* left) {
  for (int top = 0; top < nodes; top += 8) {
    for (int column = top; column < nodes; column += kWidth) {
      Floats sums[8];
      // Not zero, from which the moments would fade into subnormal numbers.
      HW_UNROLLED for (int i = 0; i < 8; ++i) sums[i] = Splat(0x1p-20f);
      for (const float* row = rows; row < rows + count * nodes; row += nodes) {
        const Floats across = Load(row + column);
        HW_UNROLLED for (int i = 0; i < 8; ++i) sums[i] +=
            across * row[top + i];
      }
      HW_UNROLLED for (int i = 0; i < 8; ++i) {
        const int at = (top + i) * nodes + column;
        const Floats old = Load(above + at);
        Store(above + at, old * 0.0625f + sums[i]);
        Store(left + at, Load(left + at) * 0.375f + (old * 0.25f + sums[i]));
      }
    }
  }
}

// Also turns a NaN, which only made-up data leads to, into a number.
HW_INLINE float Bounded(float weight) {
  return weight > -16 ? (weight < 16 ? weight : 16) : -16;
}

// Back substitution, for the graph of the first `edges` edges.
HW_INLINE void Solve(float (*factors)[kMaxNodes], int edges, int nodes,
                     float* weights) {
  float rest[kMaxNodes];
  for (int i = 0; i < edges; ++i) rest[i] = factors[i][nodes - 1];
  HW_UNROLLED for (int j = edges - 1; j >= 0; --j) {
    const float weight = weights[j] = Bounded(rest[j]);
    HW_UNROLLED for (int i = 0; i < j; ++i) rest[i] -= factors[i][j] * weight;
  }
}

// Gaussian elimination, a row at a time. `factors` are the reduced rows, each
// divided by its pivot.
HW_INLINE void LearnWith(int nodes, const float* above, const float* left,
                         HwSampleGraph* graph) {
  HW_ALIGNED float reduced[kMaxNodes][kMaxNodes], factors[kMaxNodes][kMaxNodes];
  const int size = nodes * nodes;
  HW_UNROLLED for (int top = 0; top < nodes; top += 8) {
    const int vectors = (nodes - top) / kWidth;
    for (int i = top; i < HwMin(top + 8, nodes - 1); ++i) {
      Floats row[kMaxNodes / kWidth];
      HW_UNROLLED for (int v = 0; v < vectors; ++v) {
        const int at = i * nodes + top + v * kWidth;
        row[v] = Load(left + at) + Load(above + at) * 0.5f +
                 Load(above + size + at) * 0.5f +
                 Load(above + 2 * size + at) * 0.25f +
                 Load(above + 3 * size + at) * 0.125f;
      }
      for (int k = 0; k < i; ++k) {
        HW_UNROLLED for (int v = 0; v < vectors; ++v) {
          row[v] -= Load(reduced[k] + top + v * kWidth) * factors[k][i];
        }
      }
      HW_UNROLLED for (int v = 0; v < vectors; ++v) {
        Store(reduced[i] + top + v * kWidth, row[v]);
      }
      // The ridge draws towards zero what the samples leave open.
      const float ridge = 8 + left[i * nodes + i] * 0x1p-16f;
      const float pivot = reduced[i][i] > 0 ? reduced[i][i] + ridge : ridge;
      const float inverse = 1 / pivot;
      HW_UNROLLED for (int v = 0; v < vectors; ++v) {
        Store(factors[i] + top + v * kWidth, row[v] * inverse);
      }
    }
  }
  Solve(factors, nodes - 1, nodes, graph->weights);
  Solve(factors, kNearEdges, nodes, graph->near_weights);
}

static void Learn(const float* above, const float* left, HwSampleGraph* graph) {
  switch (graph->nodes) {
    case 8:
      return LearnWith(8, above, left, graph);
    case 16:
      return LearnWith(16, above, left, graph);
    case 24:
      return LearnWith(24, above, left, graph);
    default:
      return LearnWith(32, above, left, graph);
  }
}
