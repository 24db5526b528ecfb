// From a forecast to a level's distribution, and between levels and their
// shares of it.

#include "lossless/kernels/kernels.h"
#include "lossless/kernels/lanes.h"

HW_INLINE Ints SplatPair(const int16_t* pair) {
  int32_t both;
  memcpy(&both, pair, sizeof(both));
  return SplatInt(both);
}

// A group of units. The trainer sees to it that no input makes a sum overflow.
HW_INLINE void Units(const int16_t* weights, const int32_t* inputs, int count,
                     Ints sums[8]) {
  HW_UNROLLED for (int i = 0; i < 8; ++i) {
    sums[i] = Dot(SplatInt(1 << kActivationBits), SplatPair(weights + 2 * i));
  }
  for (int input = 0; input < count; input += 2, inputs += kLanes) {
    const Ints pair = LoadInts(inputs);
    weights += 16;
    HW_UNROLLED for (int i = 0; i < 8; ++i) {
      sums[i] += Dot(pair, SplatPair(weights + 2 * i));
    }
  }
  HW_UNROLLED for (int i = 0; i < 8; ++i) sums[i] >>= kWeightBits;
}

HW_INLINE void RunNetwork(const HwLosslessNetwork* network,
                          const int32_t* inputs, int count,
                          Ints outputs[kOutputs]) {
  HW_ALIGNED int32_t hidden[2][kMaxUnits / 2][kLanes];
  const int16_t* weights = network->weights;
  int stride = 2 + kMaxFeatures;
  for (int layer = 0; layer < 2; ++layer) {
    for (int unit = 0; unit < network->units[layer]; unit += 8) {
      Ints sums[8];
      Units(weights, inputs, count, sums);
      HW_UNROLLED for (int i = 0; i < 8; i += 2) {
        StoreInts(hidden[layer][(unit + i) / 2], Rectify(sums[i], sums[i + 1]));
      }
      weights += 8 * stride;
    }
    inputs = hidden[layer][0];
    count = network->units[layer];
    stride = 2 + count;
  }
  Units(weights, inputs, count, outputs);
}

// 2 to the power of `exponent` / 256, straight between whole powers.
HW_INLINE Floats Power(Ints exponent, float limit) {
  const Ints bounded =
      Truncate(Clamp(ToFloats(exponent), -256 * limit, 256 * limit));
  return FromBits((bounded + (127 << 8)) << 15);
}

static void Mix(const HwCursor* cursor, const HwLosslessNetwork* network,
                const HwForecast* forecast, HwMixture* restrict mixture) {
  // Every level gets 1 besides, and rounding adds less than 16.
  const float total = (1 << kProbabilityBits) - 17 - cursor->top_level;
  mixture->top_level = cursor->top_level;
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    Ints outputs[kOutputs];
    RunNetwork(network, forecast->features[0] + lane,
               kOwnFeatures + cursor->guides * kGuideFeatures, outputs);
    const Floats origin = Load(forecast->origin + lane);
    const Floats scale = Load(forecast->scale + lane);
    const Floats level = Load(forecast->value + lane) + origin;
    Floats odds[2 + kRepeats] = {Splat(1)}, sum = Splat(1);
    HW_UNROLLED for (int i = 1; i < 2 + kRepeats; ++i) {
      sum += odds[i] = Power(outputs[3 + i], 24);
    }
    const Floats unit = total / sum;
    HW_UNROLLED for (int i = 0; i < 2; ++i) {
      Store(mixture->mean[i] + lane,
            level + ToFloats(outputs[i]) * 0x1p-10f * scale);
      Store(mixture->sharpness[i] + lane, Power(outputs[2 + i], 12) / scale);
      Store(mixture->mass[i] + lane, odds[i] * unit);
    }
    HW_UNROLLED for (int i = 0; i < kRepeats; ++i) {
      StoreInts(mixture->repeat[i] + lane,
                Truncate(Load(forecast->repeats[i] + lane) + origin));
      StoreInts(mixture->repeat_mass[i] + lane, Truncate(odds[2 + i] * unit));
    }
  }
}

// The mass of a bell below `edge`. The first is nearly Gaussian, and the second
// has heavy tails. Each operation is monotonic, so rounding keeps the order.
HW_INLINE Floats Bell(const HwMixture* mixture, int bell, int lane,
                      Floats edge) {
  const Floats distance = edge - Load(mixture->mean[bell] + lane);
  const Floats u =
      Min(Abs(distance) * Load(mixture->sharpness[bell] + lane), Splat(64));
  const Floats square = u * u, mass = Load(mixture->mass[bell] + lane);
  Floats fall =
      (u + 1.0f) + square * (bell ? Splat(1.5f) : square * 8.0f + 2.75f);
  fall *= fall;
  if (!bell) fall *= fall;
  const Floats tail = mass * 0.5f / fall;
  return Select(Mask(distance < 0.0f), tail, mass - tail);
}

// Where the share of `level` starts, if it is from 1 to the top level.
HW_INLINE Ints InnerStart(const HwMixture* mixture, int lane, Ints level) {
  const Floats edge = ToFloats(level) - 0.5f;
  Ints start = level;
  HW_UNROLLED for (int i = 0; i < kRepeats; ++i) {
    start += LoadInts(mixture->repeat_mass[i] + lane) &
             Mask(level > LoadInts(mixture->repeat[i] + lane));
  }
  return start +
         Truncate(Bell(mixture, 0, lane, edge) + Bell(mixture, 1, lane, edge));
}

// The end levels take all that lies beyond them.
HW_INLINE Ints Start(const HwMixture* mixture, int lane, Ints level) {
  return SelectInts(Mask(level > mixture->top_level),
                    SplatInt(1 << kProbabilityBits),
                    InnerStart(mixture, lane, level) & Mask(level > 0));
}

static void Measure(const HwMixture* mixture, HwSymbols* symbols) {
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    const Ints level = LoadInts(symbols->level + lane);
    StoreInts(symbols->start + lane, Start(mixture, lane, level));
    StoreInts(symbols->end + lane, Start(mixture, lane, level + 1));
  }
}

// Looks among the 4 << `bit` levels from `level` on: two bits in each round,
// whose three probes overlap in time. Bounds that it never probed stay as
// given.
HW_INLINE void SearchFrom(const HwMixture* mixture, int lane, Ints point,
                          Ints level, int bit, Ints start, Ints end,
                          HwSymbols* symbols) {
  for (; bit >= 0; bit -= 2) {
    Ints starts[3];
    HW_UNROLLED for (int i = 0; i < 3; ++i) {
      starts[i] = Start(mixture, lane, level + ((i + 1) << bit));
    }
    HW_UNROLLED for (int i = 0; i < 3; ++i) {
      const Ints past = Mask(starts[i] > point);
      level += ~past & (1 << bit);
      start = SelectInts(past, start, starts[i]);
      end = SelectInts(Mask(starts[2 - i] > point), starts[2 - i], end);
    }
  }
  StoreInts(symbols->level + lane, level);
  StoreInts(symbols->start + lane, start);
  StoreInts(symbols->end + lane, end);
}

static void Search(const HwMixture* mixture, const int32_t points[kLanes],
                   HwSymbols* restrict symbols) {
  const int all = HwLog2(mixture->top_level) & ~1;
  // Most levels are near their mean, so a first search looks only there.
  float flattest = 1;
  for (int i = 0; i < kLanes; ++i) {
    if (mixture->sharpness[0][i] < flattest)
      flattest = mixture->sharpness[0][i];
  }
  const int reach = flattest > 0x1p-16f ? (int)(1 / flattest) : 1 << 16;
  const int near = HwLog2(4 + reach) & ~1;
  if (near < all) {
    for (int lane = 0; lane < kLanes; lane += kWidth) {
      const Ints middle =
          Truncate(Clamp(Load(mixture->mean[0] + lane), 0, mixture->top_level));
      SearchFrom(mixture, lane, LoadInts(points + lane),
                 middle + 1 - (2 << near), near, SplatInt(-1), SplatInt(-1),
                 symbols);
    }
    int32_t bounds = 0;
    for (int i = 0; i < kLanes; ++i)
      bounds |= symbols->start[i] | symbols->end[i];
    if (bounds >= 0) return;
  }
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    SearchFrom(mixture, lane, LoadInts(points + lane), SplatInt(0), all,
               SplatInt(0), SplatInt(1 << kProbabilityBits), symbols);
  }
}
