// What is done once for each block: before its coefficients, and after them.

#include "jpeg/kernels/layers.h"

HW_INLINE void Profile(const Floats sizes[kCoefficients], Pairs profile[8]) {
  for (int i = 0; i < 8; ++i) {
    Floats row = sizes[8 * i], column = sizes[i];
    HW_UNROLLED for (int j = 1; j < 8; ++j) {
      row += sizes[8 * i + j];
      column += sizes[8 * j + i];
    }
    profile[i] = Pair(Squash(row), Squash(column));
  }
}

HW_INLINE Pairs* DescribeLines(const HwWave* wave, Pairs* inputs) {
  // The places in zigzag order of the first row and of the first column.
  static const uint8_t kPlaces[2][8] = {{0, 1, 5, 6, 14, 15, 27, 28},
                                        {0, 2, 3, 9, 10, 20, 21, 35}};
  const uint16_t* steps = wave->component->steps;
  for (int side = kUp; side <= kLeft; ++side) {
    const int along = side == kUp ? 1 : kGridSide, back = 1 + kGridSide - along;
    const Floats* nearest =
        (const Floats*)wave->grids[0] + kLines * (kGridSide + 1) - back;
    for (int i = 0; i < 8; ++i, nearest += along) {
      const float scale = 0.5f / steps[kPlaces[side][i]];
      const Floats line = *nearest * scale,
                   rise = line - nearest[-back] * scale;
      const Ints sizes[2] = {Squash(AbsFloats(line)), Squash(AbsFloats(rise))};
      *inputs++ = Pair(sizes[0], sizes[1]);
      *inputs++ = Pair(Signed(line, sizes[0]), Signed(rise, sizes[1]));
    }
  }
  for (int i = 0; i < 4; ++i) {
    Ints corners[2];
    HW_UNROLLED for (int j = 0; j < 2; ++j) {
      const HwTrail* corner = HwAbove(wave, 2 * j - 1);
      Floats value = corner->lines[0][kUp][kLines - 1][i];
      if (i == 0) value -= wave->levels[0] * corner->is_there;
      corners[j] = SquashSigned(value * (0.5f / steps[kPlaces[kUp][i]]));
    }
    *inputs++ = Pair(corners[0], corners[1]);
  }
  return inputs;
}

HW_INLINE Ints Brightness(const HwWave* wave, int layer) {
  return Truncate(ClampFloats(wave->levels[layer], -kSignalOne, kSignalOne));
}

HW_INLINE Pairs* DescribeGuide(const HwWave* wave, int guide, Pairs* inputs) {
  const float scale = (guide ? 1 : 0.25f) / wave->component->steps[4];
  Floats sizes[kCoefficients];
  for (int row = 0; row < 8; ++row) {
    const Floats* values = &wave->grids[1 + guide][kLines + row][kLines];
    for (int i = 0; i < 8; ++i)
      sizes[8 * row + i] = AbsFloats(values[i]) * scale;
  }
  Profile(sizes, inputs);
  inputs[8] =
      Pair(SquashSigned(4 * wave->products[guide] / wave->squares[guide]),
           Brightness(wave, 1 + guide));
  return inputs + 9;
}

HW_INLINE int Describe(const HwWave* wave, Pairs* start) {
  const HwTrail *above = HwAbove(wave, 0), *left = &wave->left;
  const HwComponent* component = wave->component;
  Pairs* inputs = DescribeLines(wave, start);
  for (int i = 0; i < 8; ++i) {
    *inputs++ = above->profile[i];
    *inputs++ = left->profile[i];
    *inputs++ =
        AddShorts(HwAbove(wave, 1)->far_profile[i], left->far_profile[i]) >> 1;
  }
  const Ints is_padding =
      (component->own_columns - 1 - LoadInts(wave->columns)) |
      (component->own_rows - 1 - LoadInts(wave->rows));
  *inputs++ = Pair(RepeatInt(kSignalOne), is_padding >> 31 & kSignalOne);
  *inputs++ = Pair(Truncate(kSignalOne - kSignalOne * above->is_there),
                   Truncate(kSignalOne - kSignalOne * left->is_there));
  *inputs++ = Pair(Brightness(wave, 0), Coarseness(wave, 0));
  *inputs++ = Pair(Coarseness(wave, 1), Coarseness(wave, 2));
  *inputs++ = Pair(Coarseness(wave, 4), Coarseness(wave, 12));
  *inputs++ = Pair(Coarseness(wave, 24), Coarseness(wave, 51));
  for (int guide = 0; guide < wave->guide_count; ++guide)
    inputs = DescribeGuide(wave, guide, inputs);
  return inputs - start;
}

HW_INLINE void FindUnits(const int16_t (*weights)[8][2], const Pairs* inputs,
                         int pairs, Pairs units[4]) {
  Ints sums[8] = {0};
  for (int pair = 0; pair < pairs; ++pair) {
    HW_UNROLLED for (int i = 0; i < 8; ++i) {
      sums[i] =
          AddPairProducts(sums[i], inputs[pair], RepeatPair(weights[pair][i]));
    }
  }
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const Ints first = sums[2 * i] >> kJpegWeightBits,
               second = sums[2 * i + 1] >> kJpegWeightBits;
    units[i] = PairLow(Narrow(first, first), Narrow(second, second));
  }
}

static void StartBlocks(HwWave* wave) {
  const HwTrail *above = HwAbove(wave, 0), *left = &wave->left;
  const HwTrail *before = HwAbove(wave, -1), *after = HwAbove(wave, 1);
  for (int i = kLines; i < kGridEnd; ++i) {
    for (int j = kLines; j < kGridEnd; ++j)
      wave->grids[0][i][j] = wave->sizes[i][j] = RepeatFloat(0);
  }
  wave->levels[0] = Surround(wave, 0, wave->grids[0]);
  for (int i = 0; i < wave->guide_count; ++i) {
    FillGuide(wave, wave->guides[i], wave->grids[1 + i]);
    wave->levels[1 + i] = Surround(wave, 1 + i, wave->grids[1 + i]);
    wave->grids[1 + i][kLines][kLines] -= wave->levels[1 + i];
  }
  for (int i = 0; i < kGuides; ++i) {
    // The small term keeps a sum that fades from becoming denormal.
    wave->products[i] =
        (above->products[i] + left->products[i]) * 0.25f + 1e-6f;
    wave->squares[i] = (above->squares[i] + left->squares[i]) * 0.25f + 0.5f;
  }
  const Floats weight =
      1 / (above->is_there + left->is_there +
           0.5f * (before->is_there + after->is_there) + 0x1p-10f);
  for (int i = 0; i < kCoefficients; ++i) {
    wave->near_sizes[i] = (above->sizes[i] + left->sizes[i] +
                           0.5f * (before->sizes[i] + after->sizes[i])) *
                          weight;
  }
  wave->input_pairs = Describe(wave, wave->inputs);
  const HwJpegNetwork* network = wave->network;
  for (int i = 0; i < kJpegUnits / 8; ++i)
    FindUnits(network->first[i], wave->inputs, wave->input_pairs,
              wave->units + 4 * i);
  for (int i = 0; i < kJpegUnits / 2; ++i)
    wave->units[i] = Rectify(wave->units[i]);
  for (int i = 0; i < kJpegStates / 8; ++i)
    FindUnits(network->second[i], wave->units, kJpegUnits / 2,
              wave->states + 4 * i);
}

// The blocks just coded become those on the left.
static void LeaveTrail(HwWave* wave, Floats is_there) {
  HwTrail* trail = &wave->left;
  const HwTrail* after = HwAbove(wave, 1);
  const Floats weight = is_there / (after->is_there + trail->is_there + 0.5f);
  for (int place = 0; place < kCoefficients; ++place) {
    const int i = kHwZigzag[place];
    trail->values[i] = wave->values[place];
    trail->sizes[i] = wave->sizes[kLines + i / 8][kLines + i % 8];
    trail->far_sizes[i] = (after->far_sizes[i] + trail->far_sizes[i] +
                           0.5f * trail->sizes[i] + 1e-6f) *
                          weight;
  }
  trail->values[0] = wave->grids[0][kLines][kLines] * is_there /
                     (float)wave->component->steps[0];
  Profile(trail->sizes, trail->profile);
  Profile(trail->far_sizes, trail->far_profile);
  for (int layer = 0; layer <= wave->guide_count; ++layer)
    FindLines(wave->grids[layer], wave->levels[layer], is_there,
              trail->lines[layer]);
  for (int i = 0; i < kGuides; ++i) {
    trail->products[i] = wave->products[i] * is_there;
    trail->squares[i] = wave->squares[i] * is_there;
  }
  trail->is_there = is_there;
}

// Each lane's trail goes to the lane below, for which it is up to the right.
static void Advance(HwWave* wave) {
  const int delay = wave->period + 1 - 2 * kWaveLanes;
  int32_t* last = wave->delayed[wave->time % delay];
  const int32_t* first = wave->delayed[++wave->time % delay];
  const int32_t* from = (const int32_t*)&wave->left;
  Ints* to = (Ints*)HwAbove(wave, 1);
  const int size = kTrailSize - (kGuides - wave->guide_count) * 2 * kLines * 8;
  for (int i = 0; i < size; ++i, from += kWaveLanes) {
    const Ints lanes = LoadInts(from);
    memcpy(last + i, from + kWaveLanes - 1, sizeof(*last));
    StoreInts(to + i, __builtin_shufflevector(lanes, RepeatInt(first[i]), 8, 0,
                                              1, 2, 3, 4, 5, 6));
  }
  for (int lane = 0; lane < kWaveLanes; ++lane) {
    if (++wave->columns[lane] < wave->period) continue;
    wave->columns[lane] = 0;
    wave->rows[lane] += kWaveLanes;
  }
}
