#include "legacy/encoder/source.h"

#include <stdlib.h>
#include <string.h>

#include "legacy/model.h"

// Samples that the downsampling filter reaches past the first of a pair.
enum { kReach = 3 };

static int Planes(const HwLegacySource* source) { return source->grey ? 1 : 3; }
static int Shrunk(int size, int plane) { return plane ? (size + 1) / 2 : size; }
static int Padded(int size, int plane) {
  return Shrunk((size + 15) & ~15, plane);
}

int HwLegacyNewSource(int width, int height, int grey, HwLegacySource* source) {
  *source = (HwLegacySource){.width = width, .height = height, .grey = grey};
  for (int p = 0; p < Planes(source); ++p) {
    source->strides[p] = Padded(width, p);
    source->planes[p] =
        malloc(sizeof(int16_t) * Padded(width, p) * Padded(height, p));
    if (!source->planes[p]) return 0;
  }
  return 1;
}

void HwLegacyFreeSource(HwLegacySource* source) {
  for (int p = 0; p < 3; ++p) free(source->planes[p]);
}

static void RepeatEdges(HwLegacySource* source) {
  for (int p = 0; p < Planes(source); ++p) {
    const int width = Shrunk(source->width, p),
              height = Shrunk(source->height, p);
    for (int y = 0; y < Padded(source->height, p); ++y) {
      int16_t* row = HwSourceAt(source, p, 0, y);
      if (y >= height) {
        memcpy(row, row - source->strides[p], width * sizeof(*row));
      }
      for (int x = width; x < source->strides[p]; ++x) row[x] = row[width - 1];
    }
  }
}

// libwebp's BT.601, with 16 fraction bits: weights of R, G and B, and an
// offset.
static const int kToYuv[3][4] = {{16839, 33059, 6420, 16 << 16},
                                 {-9719, -19081, 28800, 128 << 16},
                                 {28800, -24116, -4684, 128 << 16}};

HW_INLINE int Convert(int plane, const uint8_t* rgb) {
  enum { kShift = 16 - kFineBits };
  const int* w = kToYuv[plane];
  return (w[0] * rgb[0] + w[1] * rgb[1] + w[2] * rgb[2] + w[3] +
          (1 << kShift) / 2) >>
         kShift;
}

// The decoder interpolates chroma linearly. This filter undoes most of the
// blur of that; the whole least squares inverse would ring visibly.
HW_INLINE int Halve(int far_before, int first, int second, int far_after) {
  const int pair = first + second;
  return (16 * pair + (pair - far_before - far_after) * 3 + 16) >> 5;
}

int HwLegacyImportPixels(const uint8_t* pixels, int channels,
                         HwLegacySource* source) {
  const int width = source->width, height = source->height;
  const int half = Shrunk(width, 1), stride = width + 2 * kReach;
  // One row of full-size U and V, and the last eight rows of each at half
  // width.
  int16_t* scratch = malloc(sizeof(*scratch) * 2 * (stride + 8 * half));
  if (!scratch) return 0;
  int16_t* full[2] = {scratch + kReach, scratch + stride + kReach};
  int16_t (*halved)[2][half] = (void*)(scratch + 2 * stride);
  for (int y = 0; y < height + kReach; ++y) {
    const uint8_t* rgb =
        pixels + (size_t)HwMin(y, height - 1) * width * channels;
    int16_t* luma = HwSourceAt(source, 0, 0, HwMin(y, height - 1));
    if (source->grey) {
      for (int x = 0; x < width; ++x) luma[x] = rgb[x * channels] << kFineBits;
      continue;
    }
    for (int x = 0; x < width; ++x, rgb += channels) {
      luma[x] = Convert(0, rgb);
      full[0][x] = Convert(1, rgb);
      full[1][x] = Convert(2, rgb);
    }
    for (int c = 0; c < 2; ++c) {
      int16_t* row = full[c];
      for (int i = 1; i <= kReach; ++i) {
        row[-i] = row[0];
        row[width - 1 + i] = row[width - 1];
      }
      for (int x = 0; x < half; ++x, row += 2) {
        halved[y % 8][c][x] = Halve(row[-2], row[0], row[1], row[3]);
      }
      const int first =
          y - kReach;  // Of the pair of rows that is now complete.
      if (first < 0 || first % 2) continue;
      int16_t* out = HwSourceAt(source, 1 + c, 0, first / 2);
      for (int x = 0; x < half; ++x) {
        out[x] =
            HwClamp(Halve(halved[HwMax(first - 2, 0) % 8][c][x],
                          halved[first % 8][c][x],
                          halved[(first + 1) % 8][c][x], halved[y % 8][c][x]),
                    0, 255 << kFineBits);
      }
    }
  }
  free(scratch);
  RepeatEdges(source);
  return 1;
}

void HwLegacyImportPicture(const WebPPicture* picture, HwLegacySource* source) {
  const uint8_t* planes[3] = {picture->y, picture->u, picture->v};
  for (int p = 0; p < 3; ++p) {
    const size_t stride = p ? picture->uv_stride : picture->y_stride;
    for (int y = 0; y < Shrunk(source->height, p); ++y) {
      int16_t* row = HwSourceAt(source, p, 0, y);
      for (int x = 0; x < Shrunk(source->width, p); ++x) {
        row[x] = planes[p][y * stride + x] << kFineBits;
      }
    }
  }
  RepeatEdges(source);
}
