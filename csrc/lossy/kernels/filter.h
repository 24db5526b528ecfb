// The trained filter. A vector holds a cell of 4x4 samples, and the cell picks
// its weights by its texture and by its place in its block. The second kind
// differ from sample to sample, and so also deblock.

#ifndef HYBRIDWEBP_LOSSY_KERNELS_FILTER_H_
#define HYBRIDWEBP_LOSSY_KERNELS_FILTER_H_

#include "lossy/kernels/products.h"

enum { kTapReach = 2, kStripRows = kMaxBandRows + 2 * kTapReach };

// As (x, y). Each tap's opposite is kTaps / 2 further on.
static const int8_t kHwTaps[kTaps][2] = {{1, 0},   {0, 1},  {1, 1},  {-1, 1},
                                         {2, 0},   {0, 2},  {-1, 0}, {0, -1},
                                         {-1, -1}, {1, -1}, {-2, 0}, {0, -2}};

// What a cell's weights multiply, and which of them it gets.
typedef struct {
  Shorts centre, terms[kTerms];
  int texture, place;
} CellTerms;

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

// What decides the weights of a column's cells, with a cell in each lane.
enum { kColumnCells = (kMaxBandRows / 4 + 7) / 8 * 8 };
typedef struct {
  // Across, down and along the two diagonals.
  HW_ALIGNED int32_t curvatures[4][kColumnCells];
  HW_ALIGNED int32_t steps[kColumnCells];
  HW_ALIGNED int32_t levels[kColumnCells], ways[kColumnCells];
} Column;

HW_INLINE void Measure(uint64_t* const strips[3], int index,
                       const HwFilterLimits* limits, CellTerms* of_cell,
                       Column* column) {
  const int y = 4 * index;
  const Shorts limit = RepeatPair(limits->wide),
               narrow = RepeatPair(limits->narrow);
  const Shorts centre = of_cell->centre = Tap(strips, y, 0, 0),
               ones = RepeatShort(1);
  Ints pairs[kTaps / 2];
  HW_UNROLLED for (int t = 0; t < kTaps / 2; ++t) {
    const int dx = kHwTaps[t][0], dy = kHwTaps[t][1];
    const Shorts one =
        ClampShorts(Tap(strips, y, dx, dy) - centre, -limit, limit);
    const Shorts other =
        ClampShorts(Tap(strips, y, -dx, -dy) - centre, -limit, limit);
    of_cell->terms[t] = ClampShorts(one, -narrow, narrow);
    of_cell->terms[kTaps / 2 + t] = ClampShorts(other, -narrow, narrow);
    of_cell->terms[kTaps + t] = one + other;
    pairs[t] = PairProducts(AbsShorts(one + other), ones);
  }
  const Ints straights = PairProducts(Narrow(pairs[0], pairs[1]), ones),
             slants = PairProducts(Narrow(pairs[2], pairs[3]), ones);
  const Ints halves = PairProducts(Narrow(straights, slants), ones);
  const Ints sums = halves + (Ints)((Quads)halves >> 32);
  HW_UNROLLED for (int t = 0; t < 4; ++t) column->curvatures[t][index] =
      sums[2 * t];
  column->steps[index] = limits->step;
}

// All ones where one curvature is half as large again as the other.
HW_INLINE Ints Dominates(Floats high, Floats low) {
  return IsLess(low * 3, high * 2);
}

HW_INLINE void Classify(int first, Column* column) {
  static const float kLevels[] = {2, 5, 12, 26, 52};
  Floats c[4];
  HW_UNROLLED for (int t = 0; t < 4; ++t) c[t] =
      ToFloats(LoadInts(column->curvatures[t] + first));
  const Floats steps = ToFloats(LoadInts(column->steps + first));
  Ints levels = RepeatInt(0);
  HW_UNROLLED for (int i = 0; i < 5; ++i) levels -=
      IsLess(steps * kLevels[i], c[0] + c[1]);
  const Floats straight_high = GreaterFloats(c[0], c[1]),
               straight_low = LesserFloats(c[0], c[1]);
  const Floats slant_high = GreaterFloats(c[2], c[3]),
               slant_low = LesserFloats(c[2], c[3]);
  StoreInts(column->levels + first, levels);
  StoreInts(column->ways + first,
            Select(IsLess(straight_high * slant_low, slant_high * straight_low),
                   Dominates(slant_high, slant_low) & (3 - IsLess(c[2], c[3])),
                   Dominates(straight_high, straight_low) &
                       (1 - IsLess(c[0], c[1]))));
}

HW_INLINE int ActivityOf(const CellTerms* of_cell) {
  return of_cell->texture / kWays / 2;
}

HW_INLINE void ChooseWeights(const HwCell* cell, int x, int y, int level,
                             int way, CellTerms* of_cell) {
  const int across = cell->width - 1, down = cell->height - 1;
  const int edges = !(x & across) + 2 * !((x + 4) & across) + 4 * !(y & down) +
                    8 * !((y + 4) & down);
  of_cell->texture = kWays * level + (HwIsExact(cell->mode) ? kWays - 1 : way);
  of_cell->place =
      HwIsExact(cell->mode) ? kPlaces - 1 : 16 * (level >> 1) + edges;
}

HW_INLINE Shorts Filtered(const HwBand* band, const CellTerms* of_cell) {
  const int16_t (*by_texture)[2] = band->weights->textures[of_cell->texture];
  const int16_t (*by_place)[16] = band->places[of_cell->place];
  Shorts sums[2] = {of_cell->centre, RepeatShort(0)};
  HW_UNROLLED for (int t = 0; t < kTaps; ++t) {
    const Shorts weights =
        AddSaturating(RepeatPair(by_texture[t]), LoadShorts(by_place[t]));
    sums[t % 2] = AddShorts(sums[t % 2], Scale(weights, of_cell->terms[t]));
  }
  HW_UNROLLED for (int t = kTaps; t < kTerms; ++t) {
    sums[t % 2] = AddShorts(
        sums[t % 2], Scale(RepeatPair(by_texture[t]), of_cell->terms[t]));
  }
  return ClampShorts(AddShorts(sums[0], sums[1]), RepeatShort(band->low),
                     RepeatShort(band->high));
}

// A flat colour or a copy that needed no residual is as good as it can be.
HW_INLINE int IsSettled(const HwBand* band, const HwCell* cell) {
  return (HwIsExact(cell->mode) || cell->mode == kMoved) &&
         !cell->energies[band->plane];
}

// A bit for each cell of a column that the filter changes.
HW_INLINE unsigned FilteredCells(const HwBand* band, const HwCell* cells) {
  unsigned filtered = 0;
  for (int i = 0; i < band->rows / 4; ++i, cells += band->width / 4) {
    filtered |= ((int)!IsSettled(band, cells) &
                 (HwMin(cells->width, cells->height) < band->least_spared))
                << i;
  }
  return filtered;
}

typedef void (*CellVisitor)(const HwBand* band, const HwCell* cell,
                            const CellTerms* of_cell, int x, int y,
                            void* state);

// Visits those that the filter changes. Each step goes down a whole column of
// cells before the next starts, so that the processor can overlap the cells'
// long chains of dependent operations.
HW_INLINE void VisitCells(const HwBand* band, CellVisitor visit, void* state) {
  // Strips are filled a turn early, so that no load waits for their stores.
  uint64_t memory[4][kStripRows];
  for (int i = 0; i < 3; ++i) FillStrip(band, 4 * i - 4, memory[i]);
  Column column = {0};
  const ptrdiff_t stride = band->width / 4;
  for (int x = 0; x < band->width; x += 4) {
    uint64_t* const strips[3] = {memory[x / 4 % 4], memory[(x / 4 + 1) % 4],
                                 memory[(x / 4 + 2) % 4]};
    const HwCell* cells = band->cells + band->top / 4 * stride + x / 4;
    const unsigned filtered = FilteredCells(band, cells);
    CellTerms all_terms[kMaxBandRows / 4];
    for (unsigned left = filtered; left; left &= left - 1) {
      const int i = __builtin_ctz(left);
      Measure(strips, i, &band->limits[cells[i * stride].level], all_terms + i,
              &column);
    }
    FillStrip(band, x + 8, memory[(x / 4 + 3) % 4]);
    for (int i = 0; filtered >> i; i += 8) Classify(i, &column);
    for (unsigned left = filtered; left; left &= left - 1) {
      const int i = __builtin_ctz(left);
      ChooseWeights(cells + i * stride, x, band->top + 4 * i, column.levels[i],
                    column.ways[i], all_terms + i);
      visit(band, cells + i * stride, all_terms + i, x, 4 * i, state);
    }
  }
}

#endif  // HYBRIDWEBP_LOSSY_KERNELS_FILTER_H_
