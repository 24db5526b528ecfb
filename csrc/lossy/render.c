#include "lossy/render.h"

#include "base/memory.h"
#include "lossy/grain.h"
#include "lossy/seams.h"

// A line needs luma 2 lines below it, and chroma 5.
enum { kDelay = 12, kPadding = 16 };

// In sixteenths of a step. The sums of a cell's differences must fit 15 bits.
enum { kNarrowLimit = 9, kWideLimit = 48, kMostDifference = 4095 };

// In squared steps: fainter detail in the guide is taken for noise.
enum { kGuideRidge = 2 };

HwLines HwLinesOf(const HwFrame* frame, int row) {
  return (HwLines){HwMax(kSide * row - kDelay, 0),
                   kSide * (row + 1) - (row + 1 < frame->rows ? kDelay : 0)};
}

void HwPrepareFilters(HwFrame* frame) {
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const HwFilterTables* tables = &frame->model->tables.filters[p > 0];
    for (int texture = 0; texture < kTextures; ++texture) {
      const int8_t (*changes)[kTaps / 2] =
          frame->parameters.changes[p][texture / kWays / 2];
      for (int i = 0; i < kTerms; ++i) {
        const int weight = tables->textures[texture][i] +
                           kChangeUnit * changes[i / kTaps][i % (kTaps / 2)];
        int16_t* pair = frame->filters[p].textures[texture][i];
        pair[0] = pair[1] =
            HwClamp(weight, -127, 127) * (1 << (15 - kFilterBits));
      }
    }
  }
}

HwBand HwBandOf(const HwFrame* frame, int plane, HwLines lines) {
  const int group = plane > 0, side = HwSuperblockSide(frame, group);
  HwBand band = {.samples = frame->planes[plane].samples,
                 .stride = frame->planes[plane].stride,
                 .cells = frame->cells[group],
                 .width = side * frame->columns,
                 .height = side * frame->rows,
                 .top = lines.top,
                 .rows = lines.end - lines.top,
                 .plane = plane - group,
                 .low = group ? -kWhite : 0,
                 .high = kWhite,
                 .weights = &frame->filters[plane],
                 .places = frame->model->filter_places[group]};
  for (int level = 0; level < kStepLevels; ++level) {
    const int step = frame->steps[plane][level];
    const int narrow = HwMin(step * kNarrowLimit >> 4, kMostDifference),
              wide = HwMin(step * kWideLimit >> 4, kMostDifference);
    band.limits[level] = (HwFilterLimits){{narrow, narrow}, {wide, wide}, step};
  }
  return band;
}

// The filter reads a copy of its lines, and of the two above and below them.
static int FilterWithoutSeams(const HwFrame* frame, HwBand band, HwPlane out) {
  const HwLines lines = {HwMax(band.top - 2, 0),
                         HwMin(band.top + band.rows + 2, band.height)};
  // The copy starts at a whole superblock, so that cells keep their places.
  const int origin = lines.top & -kSide;
  const HwPlane copy = {
      HwAllocateAligned(sizeof(int16_t) * band.stride * (lines.end - origin)),
      band.stride};
  if (!copy.samples) return 0;
  HwSpreadSeams(
      frame, lines,
      (HwPlane){HwSampleAt(copy, 0, lines.top - origin), copy.stride});
  band.samples = copy.samples, band.cells = HwCellAt(frame, kLuma, 0, origin);
  band.top -= origin, band.height -= origin;
  frame->kernels->filter(&band, out);
  HwFreeAligned(copy.samples);
  return 1;
}

int HwFinishLines(const HwFrame* frame, int plane, HwLines lines, HwPlane out) {
  const int width = HwSuperblockSide(frame, plane > 0) * frame->columns,
            rows = lines.end - lines.top;
  if (plane != kGuide && frame->parameters.is_filtered[plane > 0]) {
    const HwBand band = HwBandOf(frame, plane, lines);
    if (plane == 0 && frame->model->header.tools & kSeamTool)
      return FilterWithoutSeams(frame, band, out);
    frame->kernels->filter(&band, out);
  } else {
    for (int y = 0; y < rows; ++y) {
      memcpy(HwSampleAt(out, 0, y),
             HwSampleAt(frame->planes[plane], 0, lines.top + y),
             width * sizeof(int16_t));
    }
  }
  if (!frame->shifts[plane > 0]) return 1;
  for (int y = 0; y < rows; ++y) {
    int16_t* row = HwSampleAt(out, 0, y);
    row[-1] = row[0], row[width] = row[width - 1];
  }
  memcpy(HwSampleAt(out, -1, -1), HwSampleAt(out, -1, 0),
         (width + 2) * sizeof(int16_t));
  memcpy(HwSampleAt(out, -1, rows), HwSampleAt(out, -1, rows - 1),
         (width + 2) * sizeof(int16_t));
  return 1;
}

int HwRender(const HwFrame* frame, HwLines lines, int depth, int strength,
             const HwCanvas* canvas) {
  const HwHeader* header = &frame->job->header;
  const int halved = frame->shifts[kChroma], width = kSide * frame->columns;
  const HwLines chroma =
      halved
          ? (HwLines){HwMax(lines.top / 2 - 1, 0) & ~3,
                      HwMin((lines.end / 2 + 4) & ~3, kSide / 2 * frame->rows)}
          : lines;
  const ptrdiff_t strides[kGroups] = {width + kPadding,
                                      (width >> halved) + kPadding};
  const size_t sizes[kGroups] = {
      strides[kLuma] * (lines.end - lines.top),
      strides[kChroma] * (chroma.end - chroma.top + 2) + kPadding};
  const int follows = halved && strength,
            planes = 2 * frame->groups - 1 + follows;
  int16_t* slopes = HwAllocateAligned(
      sizeof(int16_t) * (width + sizes[kLuma] + (planes - 1) * sizes[kChroma]));
  if (!slopes) return 0;
  HwPlane bands[4] = {{slopes + width, strides[kLuma]}};
  for (int p = 1; p < planes; ++p) {
    bands[p] =
        (HwPlane){bands[0].samples + sizes[kLuma] + (p - 1) * sizes[kChroma] +
                      strides[kChroma] + kPadding,
                  strides[kChroma]};
  }
  for (int p = 0; p < planes; ++p) {
    if (HwFinishLines(frame, p, p ? chroma : lines, bands[p])) continue;
    HwFreeAligned(slopes);
    return 0;
  }
  if (header->flags & HW_FLAG_GRAIN) HwAddGrain(frame, lines, bands[0]);

  const HwColourAxes axes = HwAxesOf(header->tune);
  const float step = frame->steps[0][kMiddleLevel];
  HwColourRow row = {.axes = &axes,
                     .depth = depth,
                     .width = header->width,
                     .is_halved = halved};
  if (follows) row.slopes[0] = slopes, row.slopes[1] = slopes + width / 2;
  for (int y = lines.top; y < HwMin(lines.end, header->height); ++y) {
    for (int p = 1; p < planes; ++p) {
      row.near[p % kGuide] =
          HwSampleAt(bands[p], 0, (y >> halved) - chroma.top);
      row.far[p % kGuide] =
          row.near[p % kGuide] + (y & 1 ? strides[kChroma] : -strides[kChroma]);
    }
    if (follows && y % 2 == 0) {
      frame->kernels->follow(row.near, strides[kChroma], width / 2,
                             (float)strength / kStrengthOne,
                             kGuideRidge * (step * step), row.slopes);
    }
    row.luma = HwSampleAt(bands[0], 0, y - lines.top);
    row.out = HwCanvasRow(canvas, y - lines.top);
    frame->kernels->convert(&row);
  }
  HwFreeAligned(slopes);
  return 1;
}
