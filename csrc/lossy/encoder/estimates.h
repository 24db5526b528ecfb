// The kernels that transform a block and guess its cost. A coefficient costs
// its error or, if that is less, bits that grow with its place and its size.

#include <math.h>

#include "lossy/encoder/kernels.h"
#include "lossy/kernels/products.h"

HW_INLINE Floats Guess(Floats steps, Floats least_bits,
                       const HwSpectrum* spectrum) {
  const Floats error = steps * steps * spectrum->slope;
  // A float's bits over 2^23 are close to its logarithm plus 127.
  const Floats octaves = ToFloats((Ints)(error + 1) - (127 << 23));
  return LesserFloats(
      error,
      least_bits + octaves * (spectrum->estimator->bits_per_octave * 0x1p-23f));
}

static void Analyse(const HwBlockTransform* block, const int16_t* source,
                    ptrdiff_t stride, int spatial, HwSpectrum* spectrum) {
  const int width = block->width, height = block->height;
  const HwEstimator* estimator = spectrum->estimator;
  float* grid = spectrum->coefficients;
  SubtractBase(block, source, stride, grid);
  if (!spatial) ForwardDct(block, grid);
  const float unit = 1 / spectrum->step;
  const Floats units =
      width == 4 ? (Floats){unit, unit, unit, unit} : RepeatFloat(unit);
  const float* weights = estimator->grids[HwLogOfSide(width) - 2];
  const int down = kArea / height;
  Floats total = RepeatFloat(0);
  for (int x = 0; x < width; x += 8) {
    for (int y = 0; y < height; ++y) {
      const int at = y * kSide + x;
      Floats steps = LoadFloats(grid + at) * units;
      if (!spatial) steps *= LoadFloats(weights + y * down + x);
      const Floats cost = Guess(steps,
                                spatial ? RepeatFloat(estimator->spatial_bits)
                                        : LoadFloats(estimator->grid_bits + at),
                                spectrum);
      StoreFloats(grid + at, steps);
      StoreFloats(spectrum->costs + at, cost);
      total += cost;
    }
  }
  spectrum->cost = SumFloats(total);
}

HW_INLINE Floats GuessLeading(const float* leading, int count,
                              const HwSpectrum* spectrum) {
  Floats total = RepeatFloat(0);
  for (int i = 0; i < count; i += 8) {
    total += Guess(LoadFloats(leading + i),
                   LoadFloats(spectrum->estimator->leading_bits + i), spectrum);
  }
  return total;
}

HW_INLINE float TryLeading(int count, const HwBlockTransform* block,
                           const HwSpectrum* spectrum, float* leading) {
  const HwGraph* graph = block->graph;
  const uint16_t* places = graph->places[block->transposed];
  const float* weights = spectrum->estimator->leading[graph->number];
  const int covers = count == block->width * block->height;
  PredictCoefficients(count, block, leading);
  const float unit = 1 / spectrum->step;
  Floats energy = RepeatFloat(0), replaced = energy;
  for (int i = 0; i < count; i += 8) {
    const Floats left =
        GatherPlaces(spectrum->coefficients, places + i) -
        LoadFloats(leading + i) * LoadFloats(weights + i) * unit;
    if (!covers) replaced += GatherPlaces(spectrum->costs, places + i);
    StoreFloats(leading + i, left);
    energy += left * left;
  }
  // The rotation is in integers, so the coefficients are scaled to fill them.
  const float norm = sqrtf(SumFloats(energy) + 1), scale = 32000 / norm;
  HW_ALIGNED int16_t scaled[kMaxLeading];
  for (int i = 0; i < count; i += 16) {
    StoreShorts(scaled + i, Narrow(Round(LoadFloats(leading + i) * scale),
                                   Round(LoadFloats(leading + i + 8) * scale)));
  }
  Product(graph->forward, 2, scaled, count, count,
          norm * (1.0f / (32000 << kRotationBits)), leading);
  return (covers ? 0 : spectrum->cost) +
         SumFloats(GuessLeading(leading, count, spectrum) - replaced);
}

static float TryGraph(const HwBlockTransform* block, const HwSpectrum* spectrum,
                      float* leading) {
  return HW_BY_LEADING(TryLeading, block->graph->leading, block, spectrum,
                       leading);
}

static float Turn(const HwBasis* basis, const HwSpectrum* spectrum,
                  float* leading) {
  const int size = basis->size;
  const Floats before = GuessLeading(leading, size, spectrum);
  float turned[kMaxLeading];
  for (int k = 0; k < size; ++k) {
    Floats sum = RepeatFloat(0);
    for (int i = 0; i < size; i += 8)
      sum +=
          LoadFloats(basis->vectors + k * size + i) * LoadFloats(leading + i);
    turned[k] = SumFloats(sum);
  }
  memcpy(leading, turned, size * sizeof(*leading));
  return SumFloats(GuessLeading(leading, size, spectrum) - before);
}

typedef float FourFloats __attribute__((vector_size(16)));

static void SumSlopes(const int16_t* const* planes, int count, ptrdiff_t stride,
                      int side, HwSlopeSums* out) {
  FourFloats(*sums)[kSide / 2 + 1] = (void*)out->sums;
  memset(sums[0], 0, sizeof(sums[0]));
  for (int y = 0; y < side; y += 2) {
    HW_ALIGNED float rows[4][kSide];
    for (int x = 0; x < side; x += 8) {
      Floats terms[4] = {{0}};
      for (int n = 0; n < 2 * count; ++n) {
        const int16_t* at = planes[n / 2] + (y + n % 2) * stride + x;
        const Floats falling = LoadSamples(at + stride + 1) - LoadSamples(at);
        const Floats rising = LoadSamples(at + 1) - LoadSamples(at + stride);
        const Floats across = falling + rising, down = falling - rising;
        terms[0] += across * across;
        terms[1] += down * down;
        terms[2] += across * down;
        if (n < 2) terms[3] += LoadSamples(at);
      }
      for (int t = 0; t < 4; ++t) StoreFloats(rows[t] + x, terms[t]);
    }
    FourFloats running = sums[y / 2 + 1][0] = (FourFloats){0};
    for (int x = 0; x < side; x += 2) {
      running += (FourFloats){rows[0][x], rows[1][x], rows[2][x], rows[3][x]} +
                 (FourFloats){rows[0][x + 1], rows[1][x + 1], rows[2][x + 1],
                              rows[3][x + 1]};
      sums[y / 2 + 1][x / 2 + 1] = sums[y / 2][x / 2 + 1] + running;
    }
  }
}
