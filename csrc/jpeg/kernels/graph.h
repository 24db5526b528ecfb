// A coefficient's mean, from a graph over the decoded lines and coefficients.
// Its edges along rows and columns are trained. Those to the guides, or else
// the slanting ones, make a *lead*, whose strength the neighbours show.

#ifndef HYBRIDWEBP_JPEG_KERNELS_GRAPH_H_
#define HYBRIDWEBP_JPEG_KERNELS_GRAPH_H_

#include "jpeg/kernels/maths.h"

enum { kSlants = 15 };

// `row` and `column` are in a grid.
HW_INLINE Floats Slant(const HwWave* wave, int slant, int row, int column) {
  static const int8_t kOffsets[kSlants - 8][2] = {
      {-1, -1}, {-1, 1}, {1, -1}, {-2, -1}, {-2, 1}, {-1, -2}, {1, -2}};
  const int line = slant / 2 % kLines, side = slant % 2 * 2 - 1;
  if (slant < 4) return wave->grids[0][line][column + side];
  if (slant < 8) return wave->grids[0][row + side][line];
  const int8_t* offset = kOffsets[slant - 8];
  return wave->grids[0][row + offset[0]][column + offset[1]];
}

HW_INLINE Floats Follow(const float* edges, const Floats* first, int stride,
                        int count) {
  Floats sum = first[0] * edges[0] + first[stride] * edges[1];
  for (int i = kLines; i < count; ++i) sum += first[i * stride] * edges[i];
  return sum;
}

HW_INLINE void Expect(const HwBlockGrid grid, const float* edges, int row,
                      int column, Floats sides[2]) {
  sides[kUp] = Follow(edges + kJpegUpEdges, (const Floats*)grid + column,
                      kGridSide, row);
  sides[kLeft] = Follow(edges + kJpegLeftEdges, grid[row], 1, column);
}

HW_INLINE int LeadCount(const HwWave* wave) {
  return HwMax(wave->guide_count, 1);
}

HW_INLINE void FindLeads(const HwWave* wave, const float* edges, int row,
                         int column, Floats leads[kGuides]) {
  leads[0] = leads[1] = RepeatFloat(0);
  for (int i = 0; i < wave->guide_count; ++i) {
    Floats sides[2];
    Expect(wave->grids[1 + i], edges, row, column, sides);
    leads[i] = wave->grids[1 + i][row][column] - (sides[kUp] + sides[kLeft]);
  }
  if (wave->guide_count) return;
  HW_UNROLLED for (int i = 0; i < kSlants; ++i) {
    leads[0] += Slant(wave, i, row, column) * edges[kJpegSlantEdges + i];
  }
}

// Fills in the first three of the mean's parts, and what they come from.
HW_INLINE void FollowGraph(const HwWave* wave, int place,
                           HwForecast* forecast) {
  const int at = kHwZigzag[place], row = kLines + at / 8,
            column = kLines + at % 8;
  const float inverse = 1.0f / wave->component->steps[place];
  HW_ALIGNED float edges[kJpegEdges];
  HW_UNROLLED for (int i = 0; i < kJpegEdges; i += 8) {
    const Ints weights =
        Widen(LoadEightShorts(wave->network->edges[place] + i));
    StoreFloats(edges + i, ToFloats(weights) * (1.0f / (1 << kJpegWeightBits)));
  }
  Floats sides[2], *parts = forecast->parts;
  Expect(wave->grids[0], edges, row, column, sides);
  forecast->straight = (sides[kUp] + sides[kLeft]) * inverse;
  parts[kUp] = sides[kUp] * inverse +
               HwAbove(wave, 0)->values[at] * edges[kJpegTwinEdges + kUp];
  parts[kLeft] = sides[kLeft] * inverse +
                 wave->left.values[at] * edges[kJpegTwinEdges + kLeft];
  parts[2] = RepeatFloat(0);
  FindLeads(wave, edges, row, column, forecast->leads);
  for (int i = 0; i < LeadCount(wave); ++i) {
    forecast->leads[i] *= inverse;
    forecast->strengths[i] = wave->products[i] / wave->squares[i];
    parts[2] +=
        forecast->leads[i] * forecast->strengths[i] * edges[kJpegLeadEdges + i];
  }
}

// Adds to the sums that give each lead's strength, by weighted least squares.
HW_INLINE void WeighLeads(HwWave* wave, Floats value, Floats width,
                          Ints has_value) {
  const HwForecast* forecast = &wave->forecast;
  const Floats weight =
      Masked(1 / ((width + 0.5f) * (width + 0.5f)), has_value);
  for (int i = 0; i < LeadCount(wave); ++i) {
    const Floats weighed = forecast->leads[i] * weight;
    wave->products[i] += weighed * (value - forecast->straight);
    wave->squares[i] += weighed * forecast->leads[i];
  }
}

#endif  // HYBRIDWEBP_JPEG_KERNELS_GRAPH_H_
