// Between blocks in memory, and grids with a block in each lane.

#include "jpeg/kernels/maths.h"

// The first `count` coefficients, in eights. A lane without a block gets zeros.
HW_INLINE void Gather(int16_t* const blocks[kWaveLanes], int count,
                      Floats* values) {
  for (int place = 0; place < count; place += 8) {
    Floats rows[kWaveLanes];
    HW_UNROLLED for (int lane = 0; lane < kWaveLanes; ++lane) {
      rows[lane] = blocks[lane]
                       ? ToFloats(Widen(LoadEightShorts(blocks[lane] + place)))
                       : RepeatFloat(0);
    }
    TransposeFloats(rows, values + place);
  }
}

HW_INLINE void Scatter(const Floats* values, int count,
                       int16_t* const blocks[kWaveLanes]) {
  for (int place = 0; place < count; place += 8) {
    Floats rows[kWaveLanes];
    TransposeFloats(values + place, rows);
    HW_UNROLLED for (int lane = 0; lane < kWaveLanes; ++lane) {
      const Ints row = Truncate(rows[lane]);
      const Shorts twice = Narrow(row, row);
      if (blocks[lane])
        memcpy(blocks[lane] + place, &twice, sizeof(EightShorts));
    }
  }
}

// Of the guide's blocks under each lane's, the one at `x`, `y`.
HW_INLINE void FindBlocks(const HwWave* wave, HwGuide guide, int x, int y,
                          int16_t* blocks[kWaveLanes]) {
  const HwComponent* of = guide.component;
  for (int lane = 0; lane < kWaveLanes; ++lane) {
    const int column = wave->columns[lane], row = wave->rows[lane];
    const int is_there = of && column >= 0 &&
                         column < wave->component->columns &&
                         row < wave->bottom;
    blocks[lane] = is_there ? of->blocks[(row * guide.down + y) * of->columns +
                                         column * guide.across + x]
                            : NULL;
  }
}

// From the lower halves of two blocks' DCTs, to that of both at half the size.
HW_INLINE void Halve(Floats* line, int stride) {
  static const float kOdd[4][4] = {{0.4531f, 0.2039f, -0.0345f, 0.0095f},
                                   {-0.1591f, 0.3879f, 0.2371f, -0.0406f},
                                   {0.1063f, -0.1728f, 0.3549f, 0.2039f},
                                   {-0.0901f, 0.1362f, -0.1734f, 0.3599f}};
  static const float kEven[4] = {0.5000f, 0.4904f, 0.4619f, 0.4157f};
  Floats differences[4], sums[4];
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const Floats second = line[(4 + i) * stride] * (i % 2 ? -1.0f : 1.0f);
    sums[i] = line[i * stride] + second;
    differences[i] = line[i * stride] - second;
  }
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    line[2 * i * stride] = sums[i] * kEven[i];
    line[(2 * i + 1) * stride] =
        (differences[0] * kOdd[i][0] + differences[1] * kOdd[i][1]) +
        (differences[2] * kOdd[i][2] + differences[3] * kOdd[i][3]);
  }
}

static void FillGuide(const HwWave* wave, HwGuide guide, HwBlockGrid grid) {
  if (!guide.component) return;
  const int width = 8 / guide.across, height = 8 / guide.down;
  // So many places in zigzag order have all that is needed.
  const int count = width + height == 8 ? 25 : width + height == 12 ? 54 : 64;
  for (int y = 0; y < guide.down; ++y) {
    for (int x = 0; x < guide.across; ++x) {
      int16_t* blocks[kWaveLanes];
      Floats values[kCoefficients];
      FindBlocks(wave, guide, x, y, blocks);
      Gather(blocks, count, values);
      for (int place = 0; place < count; ++place) {
        const int row = kHwZigzag[place] / 8, column = kHwZigzag[place] % 8;
        if (row >= height || column >= width) continue;
        grid[kLines + y * height + row][kLines + x * width + column] =
            values[place] * (float)guide.component->steps[place];
      }
    }
  }
  for (int i = kLines; guide.across > 1 && i < kGridEnd; ++i)
    Halve(&grid[i][kLines], 1);
  for (int i = kLines; guide.down > 1 && i < kGridEnd; ++i)
    Halve((Floats*)grid + kLines * kGridSide + i, kGridSide);
}

// Puts the neighbours' lines round the grid, and returns their level.
HW_INLINE Floats Surround(const HwWave* wave, int layer, HwBlockGrid grid) {
  const HwTrail *above = HwAbove(wave, 0), *left = &wave->left;
  const Floats level =
      (above->lines[layer][kUp][kLines - 1][0] +
       left->lines[layer][kLeft][kLines - 1][0]) /
      GreaterFloats(above->is_there + left->is_there, RepeatFloat(1));
  for (int line = 0; line < kLines; ++line) {
    for (int i = 0; i < 8; ++i) {
      grid[line][kLines + i] = above->lines[layer][kUp][line][i];
      grid[kLines + i][line] = left->lines[layer][kLeft][line][i];
    }
    grid[line][kLines] -= level * above->is_there;
    grid[kLines][line] -= level * left->is_there;
  }
  return level;
}

HW_INLINE void FindLines(const HwBlockGrid grid, Floats level, Floats is_there,
                         Floats lines[2][kLines][8]) {
  for (int i = 0; i < 8; ++i) {
    HW_UNROLLED for (int line = 0; line < kLines; ++line) {
      Floats row = grid[kLines][kLines + i], column = grid[kLines + i][kLines];
      HW_UNROLLED for (int j = 1; j < 8; ++j) {
        const float cosine = kHwCosines[j][8 - kLines + line];
        row += grid[kLines + j][kLines + i] * cosine;
        column += grid[kLines + i][kLines + j] * cosine;
      }
      lines[kUp][line][i] = (i ? row : row + level) * is_there;
      lines[kLeft][line][i] = (i ? column : column + level) * is_there;
    }
  }
}
