// The trained filter. Each 4x4 cell picks weights by its place in its block and
// by its texture; they differ from pixel to pixel, and so smooth block edges
// too.

#include "graph/graph.h"
#include "graph/tile.h"

enum {
  kChromaPlaces = 14,  // After 1 + 4 + 9 places in luma blocks.
  kExactPlace = 18,
  kMaxLimit = 48,  // Keeps sums with trained weights inside 16 bits.
};

typedef struct {
  int place, step;
} Setting;

HW_INLINE int QuarterOf(int x, int y) { return (y >> 1 & 2) + (x >> 2 & 1); }
HW_INLINE int ThirdOf(int at) { return ((at & 15) > 0) + ((at & 15) == 12); }

HW_INLINE Setting SettingAt(const HwFrame* frame, int plane, int x, int y) {
  if (plane > 0) {
    const HwMacroblock* macroblock = HwMacroblockAt(frame, x >> 3, y >> 3);
    const int exact = HwIsExact(macroblock->chroma_mode);
    return (Setting){exact ? kExactPlace : kChromaPlaces + QuarterOf(x, y),
                     macroblock->steps[1]};
  }
  const HwCell* cell = HwCellAt(frame, x, y);
  const int places[3] = {0, 1 + QuarterOf(x, y),
                         5 + 3 * ThirdOf(y) + ThirdOf(x)};
  return (Setting){HwIsExact(cell->mode) ? kExactPlace : places[cell->size / 8],
                   HwMacroblockAt(frame, x >> 4, y >> 4)->steps[0]};
}

// From the curvature across, down and along the two diagonals.
HW_INLINE int TextureOf(const int32_t curvature[4], int step) {
  const int activity = (curvature[0] + curvature[1]) << kStepBits;
  const int level =
      (activity >= step * 2) + (activity >= step * 8) + (activity >= step * 28);
  const int straight_high = HwMax(curvature[0], curvature[1]);
  const int straight_low = HwMin(curvature[0], curvature[1]);
  const int slanted_high = HwMax(curvature[2], curvature[3]);
  const int slanted_low = HwMin(curvature[2], curvature[3]);
  const int directions[2] = {
      (straight_high > 2 * straight_low) * (1 + (curvature[1] > curvature[0])),
      (slanted_high > 2 * slanted_low) * (3 + (curvature[3] > curvature[2]))};
  const int slanted = slanted_high * straight_low > straight_high * slanted_low;
  return (level > 0) * (5 * level - 4 + directions[slanted]);
}

HW_INLINE int LimitOf(int step) {
  return HwClamp((step + (1 << kStepBits) / 2) >> kStepBits, 1, kMaxLimit);
}

static void FillStrip(HwPlane plane, int x, int top, int rows, HwStrip* strip) {
  const uint8_t* row = HwPixel(plane, x, top - kFarReach);
  for (int y = 0; y < rows + 2 * kFarReach; ++y, row += plane.stride) {
    HW_UNROLLED for (int shift = 0; shift < kStripShifts; ++shift) {
      memcpy(&strip->samples[shift][4 * y], row + kHwShifts[shift], 4);
    }
  }
}

void HwFilterRows(const HwJob* job, const HwFrame* frame, int plane, int top,
                  int rows, HwPlane out) {
  const HwKernels* kernels = HwGetKernels(job->plain_kernels);
  const int width = frame->mb_columns * (plane ? 8 : 16);
  for (int first = top; first < top + rows; first += kStripRows) {
    const int run = HwMin(kStripRows, top + rows - first);
    for (int x = 0; x < width; x += 4) {
      HwStrip strip;
      HwCellFilter filters[kStripRows / 4];
      int32_t curvatures[kStripRows / 4][4];
      FillStrip(frame->planes[plane], x, first, run, &strip);
      kernels->curvature(&strip, run / 4, curvatures);
      for (int n = 0; n < run / 4; ++n) {
        const Setting setting = SettingAt(frame, plane, x, first + 4 * n);
        const int texture = TextureOf(curvatures[n], setting.step);
        filters[n] =
            (HwCellFilter){job->model->tables->filters[setting.place][texture],
                           LimitOf(setting.step)};
      }
      kernels->filter(&strip, run / 4, filters, HwPixel(out, x, first - top),
                      out.stride);
    }
  }
}

void HwClassifyCells(const HwFrame* frame, int plane, int16_t* out) {
  const int side = plane ? 8 : 16;
  for (int y = 0; y < side * frame->mb_rows; y += 4) {
    for (int x = 0; x < side * frame->mb_columns; x += 4) {
      HwStrip strip;
      int32_t curvature[1][4];
      FillStrip(frame->planes[plane], x, y, 4, &strip);
      HwGetKernels(0)->curvature(&strip, 1, curvature);
      const Setting setting = SettingAt(frame, plane, x, y);
      *out++ = setting.place * kFilterTextures +
               TextureOf(curvature[0], setting.step);
      *out++ = LimitOf(setting.step);
    }
  }
}

void HwExtendPlanes(HwFrame* frame) {
  for (int p = 0; p < 3; ++p) {
    const HwPlane plane = frame->planes[p];
    const int width = frame->mb_columns * (p ? 8 : 16),
              height = frame->mb_rows * (p ? 8 : 16);
    for (int y = -kFarReach; y < height + kFarReach; ++y) {
      uint8_t* row = HwPixel(plane, 0, y);
      if (y < 0 || y >= height)
        memcpy(row, HwPixel(plane, 0, y < 0 ? 0 : height - 1), width);
      memset(row - kFarReach, row[0], kFarReach);
      memset(row + width, row[width - 1], kFarReach);
    }
  }
}
