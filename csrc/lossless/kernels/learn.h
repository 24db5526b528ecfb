// Fits a graph's weights to decoded samples, by least squares.

#include "lossless/kernels/kernels.h"
#include "lossless/kernels/lanes.h"

HW_INLINE Ints Weighted(Floats node, Floats weight) {
  return Truncate(Clamp(node * weight, -kMostNode, kMostNode));
}

static void Weigh(const HwCursor* cursor, const HwForecast* forecast, int nodes,
                  int first, int end, HwWeighted* out) {
  static const int32_t kLaneNumbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    // A sample counts for less where errors are large, its own among them, and
    // on steep slopes.
    Floats slope = Abs(Load(forecast->nodes[0] + lane));
    for (int i = 1; i < 4; ++i) slope += Abs(Load(forecast->nodes[i] + lane));
    const Floats miss = Abs(Load(cursor->at + kSlots + lane));
    const Floats doubt =
        Load(forecast->scale + lane) + (miss + slope * 0.25f + 1.0f) * 0.125f;
    const Ints number = LoadInts(kLaneNumbers + lane);
    const Floats weight = Select(Mask(number >= first) & Mask(number < end),
                                 32.0f / doubt, Splat(0));
    for (int i = 0; i < nodes - 1; ++i) {
      StoreInts(out->nodes[i] + lane,
                Weighted(Load(forecast->nodes[i] + lane), weight));
    }
    const Floats own = Load(cursor->at + lane) - Load(forecast->centre + lane);
    StoreInts(out->nodes[nodes - 1] + lane, Weighted(own, weight));
  }
}

// Makes a row of nodes for each lane, in which two steps are paired.
HW_INLINE void PairSteps(const HwWeighted steps[2], int nodes,
                         int32_t (*rows)[kMaxNodes]) {
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    for (int first = 0; first < nodes; first += kWidth) {
      Ints square[kWidth];
      HW_UNROLLED for (int i = 0; i < kWidth; ++i) {
        square[i] = Pair(LoadInts(steps[0].nodes[first + i] + lane),
                         LoadInts(steps[1].nodes[first + i] + lane));
      }
      Transpose(square);
      HW_UNROLLED for (int i = 0; i < kWidth; ++i) {
        StoreInts(rows[lane + i] + first, square[i]);
      }
    }
  }
}

static void Gather(const HwWeighted* steps, int count, int nodes, float fade,
                   float* above, float* left) {
  HW_ALIGNED int32_t rows[kMaxBlockSteps / 2 * kLanes][kMaxNodes];
  for (int i = 0; i < count; i += 2) {
    PairSteps(steps + i, nodes, rows + i / 2 * kLanes);
  }
  for (int top = 0; top < nodes; top += 8) {
    for (int column = top; column < nodes; column += kWidth) {
      Ints sums[8];
      // Not zero, from which `left` would fade into subnormal numbers.
      HW_UNROLLED for (int i = 0; i < 8; ++i) sums[i] = SplatInt(1);
      for (int row = 0; row < count / 2 * kLanes; ++row) {
        const Ints across = LoadInts(rows[row] + column);
        HW_UNROLLED for (int i = 0; i < 8; ++i) {
          sums[i] += Dot(across, SplatInt(rows[row][top + i]));
        }
      }
      HW_UNROLLED for (int i = 0; i < 8; ++i) {
        const int at = (top + i) * nodes + column;
        const Floats moment = ToFloats(sums[i]);
        Store(left + at,
              Load(left + at) * fade + Load(above + at) * 0.25f + moment);
        Store(above + at, moment);
        __builtin_prefetch(above + kMatricesAbove * nodes * nodes + at);
      }
    }
  }
}

// Also turns a NaN, which only made-up data leads to, into a number.
HW_INLINE float Bounded(float weight) {
  return weight > -16 ? (weight < 16 ? weight : 16) : -16;
}

typedef struct {
  float reduced[kMaxNodes][kMaxNodes];
  float factors[kMaxNodes][kMaxNodes];  // Each reduced row over its pivot.
} HW_ALIGNED Elimination;

// Reduces `vectors` vectors of row `i`, whose sums overlap in time.
HW_INLINE void Reduce(Elimination* work, int i, int column, int vectors) {
  Floats row[3];
  for (int v = 0; v < vectors; ++v) {
    row[v] = Load(work->reduced[i] + column + v * kWidth);
  }
  for (int k = 0; k < i; ++k) {
    for (int v = 0; v < vectors; ++v) {
      row[v] -=
          Load(work->reduced[k] + column + v * kWidth) * work->factors[k][i];
    }
  }
  for (int v = 0; v < vectors; ++v) {
    Store(work->reduced[i] + column + v * kWidth, row[v]);
  }
}

// Gaussian elimination a row at a time, then back substitution.
static void Learn(const float* above, const float* left, HwSampleGraph* graph) {
  const int nodes = graph->nodes, size = nodes * nodes, edges = nodes - 1;
  Elimination work;
  for (int i = 0; i < edges; ++i) {
    for (int column = i & ~7; column < nodes; column += kWidth) {
      const int at = i * nodes + column;
      const Floats three = Load(above + at) + Load(above + size + at) +
                           Load(above + 2 * size + at);
      Store(work.reduced[i] + column, Load(left + at) + three * 0.5f);
    }
  }
  for (int i = 0; i < edges; ++i) {
    const int first = i / kWidth * kWidth;
    for (int column = first; column < nodes; column += 3 * kWidth) {
      if (column + kWidth == nodes) {
        Reduce(&work, i, column, 1);
      } else if (column + 2 * kWidth == nodes) {
        Reduce(&work, i, column, 2);
      } else {
        Reduce(&work, i, column, 3);
      }
    }
    // The ridge draws towards zero what the samples leave open, and far edges
    // the most.
    const float ridge = 1024 * (2 + i) + left[i * nodes + i] * 0x1p-13f;
    const float pivot = work.reduced[i][i];
    const float inverse = 1 / (pivot > 0 ? pivot + ridge : ridge);
    for (int column = first; column < nodes; column += kWidth) {
      Store(work.factors[i] + column, Load(work.reduced[i] + column) * inverse);
    }
  }
  for (int i = edges - 1; i >= 0; --i) {
    float rest = work.factors[i][edges];
    for (int j = edges - 1; j > i; --j) {
      rest -= work.factors[i][j] * graph->weights[j];
    }
    graph->weights[i] = Bounded(rest);
  }
}
