// The trained filter. A vector holds a cell of 4x4 samples, and the cell picks
// its weights by its texture and by its place in its block. The second kind
// differ from sample to sample, and so also deblock.

#ifndef HYBRIDWEBP_GRAPH_KERNELS_FILTER_H_
#define HYBRIDWEBP_GRAPH_KERNELS_FILTER_H_

#include "graph/kernels/products.h"

enum { kTapReach = 2, kStripRows = kMaxBandRows + 2 * kTapReach };

// In sixteenths of a step. Two limits let a weight vary with the difference.
enum { kNarrowLimit = 9, kWideLimit = 48 };

// As (x, y). Each tap's opposite is kTaps / 2 further on.
static const int8_t kHwTaps[kTaps][2] = {{1, 0},   {0, 1},  {1, 1},  {-1, 1},
                                         {2, 0},   {0, 2},  {-1, 0}, {0, -1},
                                         {-1, -1}, {1, -1}, {-2, 0}, {0, -2}};

// A cell's differences from its taps, within the wider limit.
typedef struct {
  Shorts centre, differences[kTaps], narrow_limit;
  Ints curvatures;  // Across, down and along the two diagonals, in two parts.
  int texture, place, activity, step;
} Survey;

// A column of cells, as four samples to a row.
HW_INLINE void FillStrip(const HwBand* band, int x, uint64_t* strip) {
  const int from = HwClamp(x, 0, band->width - 4),
            first = band->top - kTapReach;
  const int16_t* column = band->samples + from;
  const ptrdiff_t stride = band->stride;
  HW_UNROLLED for (int y = 0; y < kTapReach; ++y) {
    const int below = HwMin(band->top + band->rows + y, band->height - 1);
    memcpy(strip + y, column + HwMax(first + y, 0) * stride, sizeof(*strip));
    memcpy(strip + kTapReach + band->rows + y, column + below * stride,
           sizeof(*strip));
  }
  for (int y = 0; y < band->rows; y += 4) {
    HW_UNROLLED for (int i = 0; i < 4; ++i)
        memcpy(strip + kTapReach + y + i, column + (band->top + y + i) * stride,
               sizeof(*strip));
  }
  for (int y = 0; x != from && y < band->rows + 2 * kTapReach; ++y) {
    strip[y] = (x < 0 ? strip[y] & 0xffff : strip[y] >> 48) *
               UINT64_C(0x0001000100010001);
  }
}

HW_INLINE Shorts Tap(uint64_t* const strips[3], int y, int dx, int dy) {
  const int at = kTapReach + y + dy;
  const Quads own = LoadQuads(strips[1] + at);
  if (dx > 0)
    return (Shorts)(own >> 16 * dx | LoadQuads(strips[2] + at)
                                         << (64 - 16 * dx));
  if (dx < 0)
    return (Shorts)(own << -16 * dx |
                    LoadQuads(strips[0] + at) >> (64 + 16 * dx));
  return (Shorts)own;
}

HW_INLINE void Measure(uint64_t* const strips[3], int y, int step,
                       Survey* survey) {
  survey->step = step;
  // The sum of two differences must fit 15 bits.
  const Shorts limit = RepeatShort(HwMin(step * kWideLimit >> 4, 4095));
  survey->narrow_limit = RepeatShort(HwMin(step * kNarrowLimit >> 4, 4095));
  const Shorts centre = survey->centre = Tap(strips, y, 0, 0),
               ones = RepeatShort(1);
  Ints pairs[kTaps / 2];
  HW_UNROLLED for (int t = 0; t < kTaps / 2; ++t) {
    const int dx = kHwTaps[t][0], dy = kHwTaps[t][1];
    const Shorts one =
        ClampShorts(Tap(strips, y, dx, dy) - centre, -limit, limit);
    const Shorts other =
        ClampShorts(Tap(strips, y, -dx, -dy) - centre, -limit, limit);
    survey->differences[t] = one, survey->differences[t + kTaps / 2] = other;
    pairs[t] = PairProducts(AbsShorts(one + other), ones);
  }
  const Ints straights = PairProducts(Narrow(pairs[0], pairs[1]), ones),
             slants = PairProducts(Narrow(pairs[2], pairs[3]), ones);
  survey->curvatures = PairProducts(Narrow(straights, slants), ones);
}

HW_INLINE void Classify(const HwCell* cell, int x, int y, Survey* survey) {
  const int32_t* halves = (const int32_t*)&survey->curvatures;
  const int across = halves[0] + halves[1], down = halves[2] + halves[3];
  const int falling = halves[4] + halves[5], rising = halves[6] + halves[7];
  const int sum = across + down, step = survey->step;
  const int level = (sum > 2 * step) + (sum > 5 * step) + (sum > 12 * step) +
                    (sum > 26 * step) + (sum > 52 * step);
  const int64_t straight_high = HwMax(across, down),
                straight_low = HwMin(across, down);
  const int64_t slant_high = HwMax(falling, rising),
                slant_low = HwMin(falling, rising);
  const int straight_way =
      -(2 * straight_high > 3 * straight_low) & (1 + (down > across));
  const int slant_way =
      -(2 * slant_high > 3 * slant_low) & (3 + (rising > falling));
  const int slanted = -(slant_high * straight_low > straight_high * slant_low);
  const int inside_x = x & (cell->width - 1), inside_y = y & (cell->height - 1);
  const int edges = (inside_x == 0) + 2 * (inside_x == cell->width - 4) +
                    4 * (inside_y == 0) + 8 * (inside_y == cell->height - 4);
  survey->activity = level / 2;
  survey->texture =
      kWays * level + (HwIsExact(cell->mode)
                           ? kWays - 1
                           : (slant_way & slanted) | (straight_way & ~slanted));
  survey->place =
      HwIsExact(cell->mode) ? kPlaces - 1 : 16 * survey->activity + edges;
}

HW_INLINE Shorts Narrowed(const Survey* survey, int tap) {
  return ClampShorts(survey->differences[tap], -survey->narrow_limit,
                     survey->narrow_limit);
}

HW_INLINE Shorts Filtered(const HwBand* band, const Survey* survey) {
  const int16_t (*by_texture)[kTaps][2] =
      band->weights->textures[survey->texture];
  const int16_t (*by_place)[16] = band->places[survey->place];
  Shorts sums[2] = {survey->centre, RepeatShort(0)};
  HW_UNROLLED for (int t = 0; t < kTaps; ++t) {
    const Shorts weights =
        AddSaturating(RepeatPair(by_texture[0][t]), LoadShorts(by_place[t]));
    sums[0] = AddShorts(sums[0], Scale(weights, Narrowed(survey, t)));
    sums[1] = AddShorts(
        sums[1], Scale(RepeatPair(by_texture[1][t]), survey->differences[t]));
  }
  return ClampShorts(AddShorts(sums[0], sums[1]), RepeatShort(band->low),
                     RepeatShort(band->high));
}

// A flat colour or a copy that needed no residual is as good as it can be.
HW_INLINE int IsSettled(const HwBand* band, const HwCell* cell) {
  return HwIsExact(cell->mode) && !cell->energies[band->plane];
}

typedef void (*CellVisitor)(const HwBand* band, const HwCell* cell,
                            const Survey* survey, int x, int y, void* state);

// Each step goes down a whole column of cells before the next starts, so that
// the processor can overlap the cells' long chains of dependent operations.
HW_INLINE void VisitCells(const HwBand* band, CellVisitor visit, void* state) {
  // Strips are filled a turn early, so that no load waits for their stores.
  uint64_t memory[4][kStripRows];
  for (int i = 0; i < 3; ++i) FillStrip(band, 4 * i - 4, memory[i]);
  const int count = band->rows / 4;
  const ptrdiff_t stride = band->width / 4;
  for (int x = 0; x < band->width; x += 4) {
    uint64_t* const strips[3] = {memory[x / 4 % 4], memory[(x / 4 + 1) % 4],
                                 memory[(x / 4 + 2) % 4]};
    const HwCell* cells = band->cells + band->top / 4 * stride + x / 4;
    Survey surveys[kMaxBandRows / 4];
    for (int i = 0; i < count; ++i)
      Measure(strips, 4 * i, band->steps[cells[i * stride].level], surveys + i);
    FillStrip(band, x + 8, memory[(x / 4 + 3) % 4]);
    for (int i = 0; i < count; ++i)
      Classify(cells + i * stride, x, band->top + 4 * i, surveys + i);
    for (int i = 0; i < count; ++i)
      visit(band, cells + i * stride, surveys + i, x, 4 * i, state);
  }
}

#endif  // HYBRIDWEBP_GRAPH_KERNELS_FILTER_H_
