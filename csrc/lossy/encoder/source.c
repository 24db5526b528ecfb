#include "lossy/encoder/source.h"

#include <stdlib.h>

#include "base/threads.h"
#include "lossy/colour.h"
#include "lossy/encoder/kernels.h"
#include "sharpyuv/sharpyuv.h"

enum { kReach = 2 };  // Of the halving filter.
enum { kBandRows = kSide + 2 * kReach, kPadding = 32 };
enum { kSquare = 8 };  // The side of what is hidden or not.

typedef struct {
  HwFrame* frame;
  const HwPixels* pixels;
  HwSource* source;
} Import;

// The weights of R, G and B in Y, U and V.
static void InvertAxes(int tune, float weights[3][3]) {
  const HwColourAxes axes = HwAxesOf(tune);
  float determinant = 0;
  for (int c = 0; c < 3; ++c) {
    const int16_t *a = axes.shares[(c + 1) % 3], *b = axes.shares[(c + 2) % 3];
    determinant += weights[0][c] = a[0] * b[1] - a[1] * b[0];
    weights[1][c] = kAxisOne * (a[1] - b[1]);
    weights[2][c] = kAxisOne * (b[0] - a[0]);
  }
  for (int i = 0; i < 9; ++i) weights[i / 3][i % 3] /= determinant;
}

void HwConvertPixels(const HwJob* job, const HwPixels* pixels, int left, int y,
                     int count, int16_t* const out[3]) {
  float weights[3][3];
  InvertAxes(job->header.tune, weights);
  const int channels = pixels->channels, depth = pixels->depth;
  const void* row =
      (const uint8_t*)HwRowOf(pixels, y) + left * channels * depth / 8;
  HwSearchKernelsOf(job)->convert_row(row, depth, channels, weights, count,
                                      out);
}

// Squares past the picture's edges count as hidden.
static HwStatus FindHidden(const HwFrame* frame, const HwPixels* pixels,
                           HwSource* source) {
  const size_t across = kSide / kSquare * frame->columns,
               count = across * (kSide / kSquare) * frame->rows;
  if (!(source->hidden = malloc(count))) return HW_OUT_OF_MEMORY;
  memset(source->hidden, 1, count);
  for (int y = 0; y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      if (HwAlphaAt(pixels, row, x))
        source->hidden[y / kSquare * across + x / kSquare] = 0;
    }
  }
  return HW_OK;
}

// The decoder interpolates chroma linearly. This filter undoes some of the blur
// of that; undoing more would cost more bits than it is worth.
HW_INLINE int16_t Halve(const int16_t* first, ptrdiff_t apart) {
  return (9 * (first[0] + first[apart]) - first[-2 * apart] - first[3 * apart] +
          8) >>
         4;
}

// `full` starts at the band's first row, and has kReach more on every side.
static void HalveBand(HwPlane full, int width, int16_t* restrict scratch,
                      HwPlane out) {
  for (int y = 0; y < kSide / 2; ++y) {
    const int16_t* row = HwSampleAt(full, 0, 2 * y);
    for (int x = 0; x < width; ++x) scratch[x] = Halve(row + x, full.stride);
    for (int i = 1; i <= kReach; ++i)
      scratch[-i] = scratch[0], scratch[width - 1 + i] = scratch[width - 1];
    int16_t* halved = HwSampleAt(out, 0, y);
    for (int x = 0; x < width / 2; ++x) halved[x] = Halve(scratch + 2 * x, 1);
  }
}

static void ImportBand(void* context, int row, int worker) {
  (void)worker;
  const Import* import = context;
  HwFrame* frame = import->frame;
  const HwPixels* pixels = import->pixels;
  const int width = kSide * frame->columns, top = kSide * row;
  const int reach = frame->shifts[kChroma] ? kReach : 0;
  int16_t* memory = HwFrameStatus(frame) == HW_OK
                        ? malloc(sizeof(int16_t) * (3 * kBandRows + 2) * width)
                        : NULL;
  if (!memory) {
    HwFail(frame, HW_OUT_OF_MEMORY);
    return;
  }
  HwPlane band[3];
  for (int p = 0; p < 3; ++p)
    band[p] = (HwPlane){memory + (p * kBandRows + kReach) * width, width};
  for (int y = -reach; y < kSide + reach; ++y) {
    int16_t* const rows[3] = {HwSampleAt(band[0], 0, y),
                              HwSampleAt(band[1], 0, y),
                              HwSampleAt(band[2], 0, y)};
    HwConvertPixels(frame->job, pixels, 0,
                    HwClamp(top + y, 0, pixels->height - 1), pixels->width,
                    rows);
    for (int p = 0; p < 3; ++p) {
      for (int x = pixels->width; x < width; ++x) rows[p][x] = rows[p][x - 1];
    }
  }
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const HwPlane out = import->source->planes[p];
    if (frame->shifts[p > 0]) {
      HalveBand(band[p], width, memory + 3 * kBandRows * width + kReach,
                (HwPlane){HwSampleAt(out, 0, top / 2), out.stride});
      continue;
    }
    for (int y = 0; y < kSide; ++y)
      memcpy(HwSampleAt(out, 0, top + y), HwSampleAt(band[p], 0, y),
             width * sizeof(int16_t));
  }
  free(memory);
}

static void RepeatEdges(HwPlane plane, int width, int height, int whole_width,
                        int whole_height) {
  for (int y = 0; y <= whole_height; ++y) {
    int16_t* row = HwSampleAt(plane, 0, y);
    if (y >= height) memcpy(row, row - plane.stride, width * sizeof(*row));
    for (int x = width; x <= whole_width; ++x) row[x] = row[width - 1];
  }
}

// libwebp's iteration, which gives 12 bits with chroma around 2048. `band` gets
// the picture's rows from `top` to `end`.
static int ConvertSharply(const Import* import, int top, int end,
                          const HwPlane band[3]) {
  const HwPixels* pixels = import->pixels;
  float weights[3][3];
  InvertAxes(import->frame->job->header.tune, weights);
  SharpYuvConversionMatrix matrix;
  int* rows[3] = {matrix.rgb_to_y, matrix.rgb_to_u, matrix.rgb_to_v};
  for (int p = 0; p < 3; ++p) {
    // Chroma is halved to fit.
    const float scale = 65536 * (kWhite / 2.0f / 4095) / (p ? 2 : 1);
    for (int c = 0; c < 3; ++c) rows[p][c] = weights[p][c] * scale;
    rows[p][3] = p ? 2048 << 16 : 0;
  }
  const int bytes = pixels->depth / 8;
  const uint8_t* red = HwRowOf(pixels, top);
  return SharpYuvConvert(
      red, red + bytes, red + 2 * bytes, bytes * pixels->channels,
      pixels->stride, pixels->depth, band[0].samples, 2 * band[0].stride,
      band[1].samples, 2 * band[1].stride, band[2].samples, 2 * band[2].stride,
      12, pixels->width, end - top, &matrix);
}

// A band at a time, since libwebp needs 7 more bytes for each pixel.
static void ImportSharply(const Import* import) {
  enum { kRows = 128, kOverlap = 8, kPlaneRows = kRows + 2 * kOverlap };
  HwFrame* frame = import->frame;
  const int width = import->pixels->width, height = import->pixels->height;
  int16_t* memory = malloc(sizeof(int16_t) * 3 * kPlaneRows * width);
  if (!memory) {
    HwFail(frame, HW_OUT_OF_MEMORY);
    return;
  }
  HwPlane band[3];
  for (int p = 0; p < 3; ++p)
    band[p] = (HwPlane){memory + p * kPlaneRows * width,
                        HwShrunk(frame, p > 0, width)};
  for (int top = 0; top < height && HwFrameStatus(frame) == HW_OK;
       top += kRows) {
    const int first = HwMax(top - kOverlap, 0),
              end = HwMin(top + kRows, height);
    if (!ConvertSharply(import, first, HwMin(end + kOverlap, height), band))
      HwFail(frame, HW_OUT_OF_MEMORY);
    for (int p = 0; p < 3 && HwFrameStatus(frame) == HW_OK; ++p) {
      const int shift = p > 0;
      for (int y = top >> shift; y < HwShrunk(frame, p > 0, end); ++y) {
        const int16_t* from = HwSampleAt(band[p], 0, y - (first >> shift));
        int16_t* to = HwSampleAt(import->source->planes[p], 0, y);
        for (int x = 0; x < band[p].stride; ++x)
          to[x] = p ? 4 * (from[x] - 2048) : 2 * from[x];
      }
    }
  }
  free(memory);
}

HwStatus HwImportSource(HwFrame* frame, const HwLossySettings* settings,
                        const HwPixels* pixels, HwSource* source) {
  *source = (HwSource){0};
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const int side = HwSuperblockSide(frame, p > 0);
    source->planes[p].stride = side * frame->columns + kPadding;
    source->planes[p].samples = malloc(
        sizeof(int16_t) * source->planes[p].stride * (side * frame->rows + 1));
    if (!source->planes[p].samples) return HW_OUT_OF_MEMORY;
  }
  if (HwHasAlpha(pixels) && !settings->exact &&
      FindHidden(frame, pixels, source) != HW_OK)
    return HW_OUT_OF_MEMORY;
  Import import = {frame, pixels, source};
  if (settings->sharp_yuv && frame->shifts[kChroma]) {
    ImportSharply(&import);
  } else {
    HwRunTasks(frame->job, frame->rows, ImportBand, &import);
  }
  for (int p = 0; p < 2 * frame->groups - 1 && HwFrameStatus(frame) == HW_OK;
       ++p) {
    const int side = HwSuperblockSide(frame, p > 0);
    RepeatEdges(source->planes[p], HwShrunk(frame, p > 0, pixels->width),
                HwShrunk(frame, p > 0, pixels->height), side * frame->columns,
                side * frame->rows);
  }
  return HwFrameStatus(frame);
}

void HwFreeSource(HwSource* source) {
  for (int p = 0; p < 3; ++p) free(source->planes[p].samples);
  free(source->hidden);
}
