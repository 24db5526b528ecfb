// The kernels that survey, predict and reconstruct a block.

#include "lossy/kernels/hybrid.h"

// Sets kFirstOutputs logits, from `first` on.
HW_INLINE void Respond(const HwNetwork* network, int family, int first,
                       HwInference* out) {
  Ints sums[2] = {LoadInts(network->second_biases[family] + first),
                  LoadInts(network->second_biases[family] + first + 8)};
  Accumulate(network->second[family] + first * kHidden, 1, out->hidden, kHidden,
             kFirstOutputs, 2, sums);
  StoreShorts(out->logits + first,
              Narrow(sums[0] >> kWeightBits, sums[1] >> kWeightBits));
}

static void Infer(const HwNetwork* network, int family, const int16_t* inputs,
                  int count, HwInference* out) {
  Ints sums[kHidden / 8];
  HW_UNROLLED for (int v = 0; v < kHidden / 8; ++v) sums[v] =
      LoadInts(network->first_biases[family] + 8 * v);
  Accumulate(network->first, 1, inputs, count, kHidden, kHidden / 8, sums);
  HW_UNROLLED for (int v = 0; v < kHidden / 8; v += 2) {
    const Shorts units =
        Narrow(sums[v] >> kWeightBits, sums[v + 1] >> kWeightBits);
    StoreShorts(out->hidden + 8 * v, GreaterShorts(units, RepeatShort(0)));
  }
  Respond(network, family, 0, out);
}

static void InferRest(const HwNetwork* network, int family, int nodes,
                      int drawn, HwInference* out) {
  Respond(network, family, kModeTree, out);
  if (nodes > kFirstOutputs)
    Respond(network, family, kModeTree + kFirstOutputs, out);
  if (drawn) Respond(network, family, kFirstOutputs, out);
}

static void AddShare(float weight, const int16_t* samples, ptrdiff_t stride,
                     int mean, int width, int height, int16_t* base,
                     int base_stride) {
  // From the last row up, since the first may stand for all of them.
  for (int y = height - 1; y >= 0; --y) {
    for (int x = 0; x < width; x += 8) {
      const Ints share = Round(
          ToFloats(Widen(LoadEightShorts(samples + y * stride + x)) - mean) *
          weight);
      StoreEightShorts(
          base + y * kSide + x,
          NarrowEight(Widen(LoadEightShorts(base + y * base_stride + x)) +
                      share));
    }
  }
}

// Sets the leading places' coefficients: prediction plus rotated values.
HW_INLINE void PlaceLeading(int size, const HwSynthesis* synthesis,
                            float* grid) {
  const HwGraph* graph = synthesis->block.graph;
  HW_ALIGNED float leading[kMaxLeading], values[kMaxLeading];
  PredictCoefficients(size, &synthesis->block, leading);
  if (synthesis->basis) {
    TurnBack(synthesis, values);
  } else {
    Product(graph->inverse, 2, synthesis->values, HwMin(synthesis->count, size),
            size, 1.0f / (1 << kRotationBits), values);
  }
  HW_UNROLLED for (int i = 0; i < size; i += 8) {
    const Floats steps =
        LoadFloats(synthesis->block.leading_weights + i) * synthesis->step;
    StoreFloats(leading + i,
                LoadFloats(leading + i) + LoadFloats(values + i) * steps);
  }
  const uint16_t* places = graph->places[synthesis->block.transposed];
  for (int i = 0; i < size; i += 16) {
    HW_UNROLLED for (int j = i; j < i + 16; ++j) grid[places[j]] = leading[j];
  }
}

HW_INLINE void ClearGrid(float* grid, int rows, int columns) {
  for (int x = 0; x < columns; x += 8) {
    for (int y = 0; y < rows; y += 4) {
      HW_UNROLLED for (int i = 0; i < 4; ++i)
          StoreFloats(grid + (y + i) * kSide + x, RepeatFloat(0));
    }
  }
}

// For a block that may have values past its graph's leading places.
static void InverseTransform(const HwSynthesis* synthesis, float* residual) {
  const HwBlockTransform* block = &synthesis->block;
  const HwGraph* graph = block->graph;
  const uint16_t* places = graph->places[block->transposed];
  HW_ALIGNED float grid[kArea], half[kArea];
  // Zeros add nothing, so the DCT can leave out the rows and columns of them.
  int columns = graph->extents[block->transposed],
      rows = graph->extents[!block->transposed];
  for (int i = graph->leading; i < synthesis->count; ++i) {
    columns = HwMax(columns, places[i] % kSide + 1);
    rows = HwMax(rows, places[i] / kSide + 1);
  }
  ClearGrid(grid, rows, columns);
  if (graph->leading) PlaceLeading(kMaxLeading, synthesis, grid);
  const int across = 5 - HwLogOfSide(block->width),
            down = 5 - HwLogOfSide(block->height);
  for (int i = graph->leading; i < synthesis->count; ++i) {
    const int place = places[i];
    const float weight =
        block->weights[((place & -kSide) << down) + (place % kSide << across)];
    grid[place] += synthesis->values[i] * (weight * synthesis->step);
  }
  Multiply(grid, block->across->rows, rows, columns, block->width, half);
  Multiply(block->down->columns, half, block->height, rows, block->width,
           residual);
}

HW_INLINE void AddResidual(int width, int height, const HwSynthesis* synthesis,
                           const float* residual) {
  const Shorts low = RepeatShort(synthesis->low),
               high = RepeatShort(synthesis->high);
  const int16_t* base = synthesis->block.base;
  int16_t* out = synthesis->out;
  const ptrdiff_t stride = synthesis->stride,
                  base_stride = synthesis->block.base_stride;
  for (int y = 0; y < height; y += 2) {
    for (int x = 0; x < width; x += 8) {
      Ints sums[2];
      HW_UNROLLED for (int i = 0; i < 2; ++i) {
        sums[i] = Widen(LoadEightShorts(base + (y + i) * base_stride + x)) +
                  Round(ClampFloats(LoadFloats(residual + (y + i) * kSide + x),
                                    -0x1p16f, 0x1p16f));
      }
      const Shorts rows = ClampShorts(Narrow(sums[0], sums[1]), low, high);
      for (int i = 0; i < 2; ++i)
        memcpy(out + (y + i) * stride + x, (const int16_t*)&rows + 8 * i,
               HwMin(width, 8) * sizeof(*out));
    }
  }
}

HW_INLINE void ReconstructShape(int width, int height,
                                const HwSynthesis* synthesis) {
  const HwBlockTransform* block = &synthesis->block;
  HW_ALIGNED float residual[kArea], half[kArea];
  if (width * height <= kMaxLeading && block->graph->leading) {
    HW_BY_LEADING(PlaceLeading, width * height, synthesis, residual);
    MultiplyInline(residual, block->across->rows, height, width, width, half);
    MultiplyInline(block->down->columns, half, height, height, width, residual);
  } else if (synthesis->spatial) {
    const uint16_t* places = block->graph->places[block->transposed];
    ClearGrid(residual, height, width);
    for (int i = 0; i < synthesis->count; ++i)
      residual[places[i]] = synthesis->values[i] * synthesis->step;
  } else {
    InverseTransform(synthesis, residual);
  }
  AddResidual(width, height, synthesis, residual);
}

static void Reconstruct(const HwSynthesis* synthesis) {
  HW_BY_SHAPE(ReconstructShape, synthesis->block.width, synthesis->block.height,
              synthesis);
}

typedef struct {
  Floats g, u, v, gg, gu, gv, uu, uv;
} Moments;

// Adds the samples that end before `end`, less a sample that all lie near.
HW_INLINE void AddMoments(const int16_t* const planes[3], ptrdiff_t origin,
                          ptrdiff_t end, int count, Moments* m) {
  const Ints mask = ~FirstLanes(8 - count);
  const Floats g =
      Masked(LoadSamples(planes[0] + end - 8) - (float)planes[0][origin], mask);
  const Floats u =
      Masked(LoadSamples(planes[1] + end - 8) - (float)planes[1][origin], mask);
  const Floats v =
      Masked(LoadSamples(planes[2] + end - 8) - (float)planes[2][origin], mask);
  m->g += g, m->u += u, m->v += v;
  m->gg += g * g, m->gu += g * u, m->gv += g * v, m->uu += u * u,
      m->uv += u * v;
}

static void Covariances(const int16_t* const planes[3], ptrdiff_t stride,
                        int width, int height, int above, int left,
                        HwCovariances* out) {
  Moments m = {0};
  const ptrdiff_t origin = above ? -stride : -1;
  for (int y = -above; y < 0; ++y) {
    for (int x = HwMin(width, 8); x <= width; x += 8)
      AddMoments(planes, origin, y * stride + x, HwMin(width, 8), &m);
  }
  for (int y = 0; left && y < height; ++y)
    AddMoments(planes, origin, y * stride, left, &m);
  const float share = 1.0f / HwMax(above * width + left * height, 1);
  const float g = SumFloats(m.g) * share, u = SumFloats(m.u) * share,
              v = SumFloats(m.v) * share;
  *out = (HwCovariances){.gg = HwPositive(SumFloats(m.gg) * share - g * g),
                         .gu = SumFloats(m.gu) * share - g * u,
                         .gv = SumFloats(m.gv) * share - g * v,
                         .uu = SumFloats(m.uu) * share - u * u,
                         .uv = SumFloats(m.uv) * share - u * v};
}

static void Halve(const int16_t* samples, ptrdiff_t stride, int16_t* out,
                  ptrdiff_t out_stride) {
  for (int y = 0; y < kSide / 2;
       ++y, samples += 2 * stride, out += out_stride) {
    Ints sums[2];
    for (int i = 0; i < 2; ++i) {
      sums[i] = PairProducts(
          LoadShorts(samples + 16 * i) + LoadShorts(samples + stride + 16 * i),
          RepeatShort(1));
    }
    StoreShorts(out, Narrow((sums[0] + 2) >> 2, (sums[1] + 2) >> 2));
  }
}

static void Sum(const int16_t* samples, ptrdiff_t stride, int width, int height,
                uint32_t sums[8]) {
  Ints running = RepeatInt(0), total = running;
  for (int y = 0; y < height; ++y, samples += stride) {
    for (int x = 0; x < width; x += 16) {
      running = AddInts(running, LoadInts(samples + x));
      total = AddInts(total, running);
    }
  }
  StoreInts(sums, total);
}
