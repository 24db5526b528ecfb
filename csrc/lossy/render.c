#include "lossy/render.h"

#include "base/memory.h"
#include "lossy/alpha.h"
#include "lossy/grain.h"

// A line of halved chroma needs its neighbour, the filter's two after that, and
// the seam whose ramp may reach those, all in whole cells.
enum { kDelay = kMaxBandRows - kSide, kPadding = 16 };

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
    const HwFilterTables* tables =
        &HwFiltersOf(frame->model, HwIsMoving(frame))[p > 0];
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

static HwBand BandOf(const HwFrame* frame, int plane, HwLines lines) {
  const int group = plane > 0, side = HwSuperblockSide(frame, group);
  HwBand band = {
      .samples = frame->planes[plane].samples,
      .stride = frame->planes[plane].stride,
      .cells = frame->cells[group],
      .width = side * frame->columns,
      .height = side * frame->rows,
      .top = lines.top,
      .rows = lines.end - lines.top,
      .plane = plane - group,
      .low = group ? -kWhite : 0,
      .high = kWhite,
      .least_spared = frame->parameters.spares_large ? kSeamsApart : kArea,
      .weights = &frame->filters[plane],
      .places = frame->model->filter_places[HwIsMoving(frame)][group]};
  for (int level = 0; level < kStepLevels; ++level) {
    const int step = frame->steps[plane][level];
    const int narrow = HwMin(step * kNarrowLimit >> 4, kMostDifference),
              wide = HwMin(step * kWideLimit >> 4, kMostDifference);
    band.limits[level] = (HwFilterLimits){{narrow, narrow}, {wide, wide}, step};
  }
  return band;
}

static void CopyLines(const HwFrame* frame, int plane, HwLines lines,
                      HwPlane out) {
  const int width = HwSuperblockSide(frame, plane > 0) * frame->columns;
  for (int y = lines.top; y < lines.end; ++y)
    memcpy(HwSampleAt(out, 0, y - lines.top),
           HwSampleAt(frame->planes[plane], 0, y), width * sizeof(int16_t));
}

void* HwOpenBand(const HwFrame* frame, int plane, HwLines lines, HwBand* band) {
  *band = BandOf(frame, plane, lines);
  if (!(frame->model->header.tools & kSeamTool)) return HwAllocateAligned(0);
  // The filter reads into the cells above and below. The copy starts at a whole
  // superblock, so that cells keep their places.
  HwBand wider = *band;
  wider.top = HwMax(lines.top - 4, 0);
  wider.rows = HwMin(lines.end + 4, band->height) - wider.top;
  const int origin = wider.top & -kSide;
  int16_t* copy = HwAllocateAligned(sizeof(int16_t) * band->stride *
                                    (wider.top + wider.rows + 12 - origin));
  if (!copy) return NULL;
  const HwPlane out = {copy + (wider.top - origin) * band->stride,
                       band->stride};
  CopyLines(frame, plane, (HwLines){wider.top, wider.top + wider.rows}, out);
  frame->kernels->spread_seams(&wider, out);
  band->samples = copy, band->cells += origin / 4 * (band->width / 4);
  band->top -= origin, band->height -= origin;
  return copy;
}

int HwFinishLines(const HwFrame* frame, int plane, HwLines lines, HwPlane out) {
  if (plane == kGuide || !frame->parameters.is_filtered[plane > 0]) {
    CopyLines(frame, plane, lines, out);
    return 1;
  }
  HwBand band;
  void* memory = HwOpenBand(frame, plane, lines, &band);
  if (memory) frame->kernels->filter(&band, out);
  HwFreeAligned(memory);
  return !!memory;
}

// One more sample on every side.
static void RepeatEdges(HwPlane out, int width, int rows) {
  for (int y = 0; y < rows; ++y) {
    int16_t* row = HwSampleAt(out, 0, y);
    row[-1] = row[0], row[width] = row[width - 1];
  }
  memcpy(HwSampleAt(out, -1, -1), HwSampleAt(out, -1, 0),
         (width + 2) * sizeof(int16_t));
  memcpy(HwSampleAt(out, -1, rows), HwSampleAt(out, -1, rows - 1),
         (width + 2) * sizeof(int16_t));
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
  for (int p = 1; halved && p < planes; ++p)
    RepeatEdges(bands[p], width / 2, chroma.end - chroma.top);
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

int HwRenderRow(const HwFrame* frame, int row, const HwCanvas* canvas) {
  const HwHeader* header = &frame->job->header;
  const HwLines lines = HwLinesOf(frame, row);
  const HwCanvas band = {HwCanvasRow(canvas, lines.top), canvas->stride};
  const int rows = HwMin(lines.end, header->height) - lines.top;
  void* alpha = NULL;
  if (HwHasAlphaChunks(header) && !(alpha = HwSaveAlpha(header, &band, rows)))
    return 0;
  const int ok =
      HwRender(frame, lines, header->depth, frame->parameters.strength, &band);
  if (alpha) HwPaintAlpha(header, alpha, &band, rows);
  free(alpha);
  return ok;
}
