// The trained filter. Each 4x4 cell picks weights by its place in its block and
// by its texture. They differ from pixel to pixel, and so also deblock.

#include "legacy/legacy.h"
#include "legacy/tile.h"

enum {
  kChromaPlaces = 14,  // After 1 + 4 + 9 places in luma blocks.
  kExactPlace = 18,
  kMaxLimit = 48,  // Keeps sums with trained weights inside 16 bits.
  kStripCells = kStripRows / 4,
};
_Static_assert((int)kTaps == (int)kFilterTaps,
               "the model's filters fit the kernel");

typedef struct {
  int place, step;
} Setting;

HW_INLINE int QuarterOf(int x, int y) { return (y >> 1 & 2) + (x >> 2 & 1); }

HW_INLINE Setting SettingAt(const HwLegacyFrame* frame, int plane, int x,
                            int y) {
  if (plane > 0) {
    const HwLegacyMacroblock* macroblock =
        HwMacroblockAt(frame, x >> 3, y >> 3);
    const int exact = HwIsExact(macroblock->chroma_mode);
    return (Setting){exact ? kExactPlace : kChromaPlaces + QuarterOf(x, y),
                     macroblock->steps[1]};
  }
  const HwLegacyCell* cell = HwLegacyCellAt(frame, x, y);
  // By the block's side over 8, and the cell's row and column in the
  // macroblock.
  static const uint8_t kPlaces[3][4][4] = {
      {{0}},
      {{1, 2, 1, 2}, {3, 4, 3, 4}, {1, 2, 1, 2}, {3, 4, 3, 4}},
      {{5, 6, 6, 7}, {8, 9, 9, 10}, {8, 9, 9, 10}, {11, 12, 12, 13}}};
  const int place = kPlaces[cell->size / 8][y >> 2 & 3][x >> 2 & 3];
  return (Setting){HwIsExact(cell->mode) ? kExactPlace : place,
                   HwMacroblockAt(frame, x >> 4, y >> 4)->steps[0]};
}

// From the curvature across, down and along the two diagonals. It has no
// branches, so that compilers do a strip's cells at once.
HW_INLINE int TextureOf(const int32_t curvature[4], int step) {
  const int activity = (curvature[0] + curvature[1]) << kStepBits;
  const int level =
      (activity >= step * 2) + (activity >= step * 8) + (activity >= step * 28);
  const int straight_high = HwMax(curvature[0], curvature[1]);
  const int straight_low = HwMin(curvature[0], curvature[1]);
  const int slanted_high = HwMax(curvature[2], curvature[3]);
  const int slanted_low = HwMin(curvature[2], curvature[3]);
  const int straight_way =
      -(straight_high > 2 * straight_low) & (1 + (curvature[1] > curvature[0]));
  const int slanted_way =
      -(slanted_high > 2 * slanted_low) & (3 + (curvature[3] > curvature[2]));
  const int slanted = slanted_high * straight_low > straight_high * slanted_low;
  return -(level > 0) &
         (5 * level - 4 + (slanted ? slanted_way : straight_way));
}

HW_INLINE int LimitOf(int step) {
  return HwClamp((step + (1 << kStepBits) / 2) >> kStepBits, 1, kMaxLimit);
}

static void FillStrip(HwLegacyPlane plane, int x, int top, int rows,
                      HwStrip* strip) {
  const uint8_t* row = HwPixel(plane, x, top - kFarReach);
  for (int y = 0; y < rows + 2 * kFarReach; ++y, row += plane.stride) {
    HW_UNROLLED for (int shift = 0; shift < kStripShifts; ++shift) {
      memcpy(&strip->samples[shift][4 * y], row + kHwShifts[shift], 4);
    }
  }
}

// Fills the strip whose top left sample is (x, top), and picks its filters.
static void ClassifyStrip(const HwLegacyKernels* kernels,
                          const HwLegacyFrame* frame, int plane, int x, int top,
                          int cells, HwStrip* strip,
                          int classes[restrict kStripCells],
                          int limits[restrict kStripCells]) {
  int32_t curvatures[kStripCells][4] = {{0}};
  int places[kStripCells] = {0}, steps[kStripCells] = {0};
  FillStrip(frame->planes[plane], x, top, 4 * cells, strip);
  for (int n = 0; n < cells; ++n) {
    const Setting setting = SettingAt(frame, plane, x, top + 4 * n);
    places[n] = setting.place;
    steps[n] = setting.step;
  }
  kernels->curvature(strip, cells, curvatures);
  for (int n = 0; n < kStripCells; ++n) {
    classes[n] =
        places[n] * kFilterTextures + TextureOf(curvatures[n], steps[n]);
    limits[n] = LimitOf(steps[n]);
  }
}

void HwLegacyFilterRows(const HwJob* job, const HwLegacyFrame* frame, int plane,
                        int top, int rows, HwLegacyPlane out) {
  const HwLegacyKernels* kernels = HwLegacyGetKernels(job->plain_kernels);
  const int16_t (*weights)[kTaps][16] =
      (const void*)job->legacy_model->tables.filters;
  const int width = frame->mb_columns * (plane ? 8 : 16);
  for (int first = top; first < top + rows; first += kStripRows) {
    const int cells = HwMin(kStripRows, top + rows - first) / 4;
    for (int x = 0; x < width; x += 4) {
      HwStrip strip;
      HwCellFilter filters[kStripCells];
      int classes[kStripCells], limits[kStripCells];
      ClassifyStrip(kernels, frame, plane, x, first, cells, &strip, classes,
                    limits);
      for (int n = 0; n < cells; ++n) {
        filters[n] = (HwCellFilter){weights[classes[n]], limits[n]};
      }
      kernels->filter(&strip, cells, filters, HwPixel(out, x, first - top),
                      out.stride);
    }
  }
}

void HwLegacyExtendPlanes(const HwHeader* header, HwLegacyFrame* frame) {
  (void)header;
  for (int p = 0; p < 3; ++p) {
    const HwLegacyPlane plane = frame->planes[p];
    const int width = frame->mb_columns * (p ? 8 : 16),
              height = frame->mb_rows * (p ? 8 : 16);
    for (int y = -kFarReach; y < height + kFarReach; ++y) {
      uint8_t* row = HwPixel(plane, 0, y);
      if (y < 0 || y >= height) {
        memcpy(row, HwPixel(plane, 0, y < 0 ? 0 : height - 1), width);
      }
      memset(row - kFarReach, row[0], kFarReach);
      memset(row + width, row[width - 1], kFarReach);
    }
  }
}
