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
  int texture, place, activity, step;
} Survey;

// A column of cells, as four samples to a row.
static void FillStrip(const HwBand* band, int x, uint64_t* strip) {
  const int from = HwClamp(x, 0, band->width - 4),
            first = band->top - kTapReach;
  const int16_t* row = band->samples + HwMax(first, 0) * band->stride + from;
  for (int y = 0; y < band->rows + 2 * kTapReach; ++y) {
    memcpy(strip + y, row, sizeof(*strip));
    row += first + y >= 0 && first + y + 1 < band->height ? band->stride : 0;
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

// From the curvature across, down and along the two diagonals.
HW_INLINE void Classify(const HwCell* cell, int x, int y, Survey* survey) {
  const Shorts ones = RepeatShort(1);
  Ints pairs[4];
  HW_UNROLLED for (int d = 0; d < 4; ++d) {
    pairs[d] = PairProducts(
        AbsShorts(survey->differences[d] + survey->differences[d + kTaps / 2]),
        ones);
  }
  const Ints straights = PairProducts(Narrow(pairs[0], pairs[1]), ones),
             slants = PairProducts(Narrow(pairs[2], pairs[3]), ones);
  const Ints halves = PairProducts(Narrow(straights, slants), ones);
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

HW_INLINE void SurveyCell(const HwBand* band, uint64_t* const strips[3],
                          const HwCell* cell, int x, int y, Survey* survey) {
  survey->step = band->steps[cell->level];
  // The sum of two differences must fit 15 bits.
  const Shorts limit = RepeatShort(HwMin(survey->step * kWideLimit >> 4, 4095));
  survey->narrow_limit =
      RepeatShort(HwMin(survey->step * kNarrowLimit >> 4, 4095));
  survey->centre = Tap(strips, y, 0, 0);
  HW_UNROLLED for (int t = 0; t < kTaps; ++t) {
    survey->differences[t] = ClampShorts(
        Tap(strips, y, kHwTaps[t][0], kHwTaps[t][1]) - survey->centre, -limit,
        limit);
  }
  Classify(cell, x, band->top + y, survey);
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
        AddShorts(RepeatPair(by_texture[0][t]), LoadShorts(by_place[t]));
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

typedef void (*CellVisitor)(const HwBand* band, uint64_t* const strips[3],
                            const HwCell* cell, int x, int y, void* state);

HW_INLINE void VisitCells(const HwBand* band, CellVisitor visit, void* state) {
  // Strips are filled a turn early, so that no load waits for their stores.
  uint64_t memory[4][kStripRows];
  for (int i = 0; i < 3; ++i) FillStrip(band, 4 * i - 4, memory[i]);
  for (int x = 0; x < band->width; x += 4) {
    uint64_t* const strips[3] = {memory[x / 4 % 4], memory[(x / 4 + 1) % 4],
                                 memory[(x / 4 + 2) % 4]};
    FillStrip(band, x + 8, memory[(x / 4 + 3) % 4]);
    const HwCell* cell =
        band->cells + band->top / 4 * (band->width / 4) + x / 4;
    for (int y = 0; y < band->rows; y += 4, cell += band->width / 4)
      visit(band, strips, cell, x, y, state);
  }
}

#endif  // HYBRIDWEBP_GRAPH_KERNELS_FILTER_H_
