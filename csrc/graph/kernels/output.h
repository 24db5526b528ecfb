// The kernels that take decoded planes to RGBA.

#include "graph/kernels/filter.h"

HW_INLINE void FilterCell(const HwBand* band, const HwCell* cell,
                          const Survey* survey, int x, int y, void* state) {
  const HwPlane* out = state;
  const Quads rows =
      (Quads)(IsSettled(band, cell) ? survey->centre : Filtered(band, survey));
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const uint64_t row = rows[i];
    memcpy(HwSampleAt(*out, x, y + i), &row, sizeof(row));
  }
}

static void Filter(const HwBand* band, HwPlane out) {
  const HwBand own = *band;
  VisitCells(&own, FilterCell, &out);
}

static void Follow(const int16_t* const planes[3], ptrdiff_t stride, int width,
                   float strength, float ridge, float* const slopes[2]) {
  const ptrdiff_t offsets[4] = {-stride, -1, 1, stride};
  for (int x = 0; x < width; x += 8) {
    Floats centres[3],
        sums[3] = {RepeatFloat(ridge), RepeatFloat(0), RepeatFloat(0)};
    HW_UNROLLED for (int p = 0; p < 3; ++p) centres[p] =
        LoadSamples(planes[p] + x);
    HW_UNROLLED for (int n = 0; n < 4; ++n) {
      const Floats guide = LoadSamples(planes[0] + x + offsets[n]) - centres[0];
      HW_UNROLLED for (int p = 0; p < 3; ++p) sums[p] +=
          guide * (LoadSamples(planes[p] + x + offsets[n]) - centres[p]);
    }
    const Floats share = strength / sums[0];
    for (int p = 0; p < 2; ++p) StoreFloats(slopes[p] + x, sums[1 + p] * share);
  }
}

// Eight pixels: as bytes in `low`, or as red and green there, and blue and
// alpha.
typedef struct {
  Ints low, high;
} Pixels;

HW_INLINE Pixels ToRgba(const HwColourAxes* axes, int depth, Floats luma,
                        Floats u, Floats v) {
  const float most = depth == 8 ? 255 : 65535;
  Ints rgb[3];
  HW_UNROLLED for (int c = 0; c < 3; ++c) {
    rgb[c] = Round(
        ClampFloats((luma + u * axes->shares[c][0] + v * axes->shares[c][1]) *
                        (most / kWhite),
                    0, most));
  }
  if (depth == 8)
    return (Pixels){.low = rgb[0] | rgb[1] << 8 | rgb[2] << 16 | -(1 << 24)};
  return (Pixels){rgb[0] | (Ints)((Words)rgb[1] << 16), rgb[2] | -(1 << 16)};
}

HW_INLINE Ints FirstHalves(Ints a, Ints b) {
  return __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}
HW_INLINE Ints SecondHalves(Ints a, Ints b) {
  return __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

HW_INLINE void StorePixels(Pixels pixels, int depth, int x, int width,
                           uint8_t* row) {
  const int bytes = depth / 2;
  const Ints whole[2] = {
      depth == 8 ? pixels.low : FirstHalves(pixels.low, pixels.high),
      SecondHalves(pixels.low, pixels.high)};
  if (x + 8 <= width) {
    for (int i = 0; i < depth / 8; ++i)
      StoreInts(row + x * bytes + 32 * i, whole[i]);
  } else if (x < width) {
    const Ints copy[2] = {whole[0], whole[1]};
    memcpy(row + x * bytes, copy, (width - x) * bytes);
  }
}

HW_INLINE void ConvertFull(const HwColourRow* row, int depth) {
  const HwColourAxes axes = *row->axes;
  for (int x = 0; x < row->width; x += 8) {
    const Floats u =
        row->near[1] ? LoadSamples(row->near[1] + x) : RepeatFloat(0);
    const Floats v =
        row->near[2] ? LoadSamples(row->near[2] + x) : RepeatFloat(0);
    StorePixels(ToRgba(&axes, depth, LoadSamples(row->luma + x), u, v), depth,
                x, row->width, row->out);
  }
}

// Sums of two samples times 3 and 1, which fit 16 bits.
HW_INLINE Floats Between(const int16_t* near, const int16_t* far) {
  return ToFloats(Widen(LoadEightShorts(near) * 3 + LoadEightShorts(far)));
}

// Chroma is interpolated, and gets its share of the detail that the same
// interpolation misses of luma.
HW_INLINE void ConvertHalved(const HwColourRow* row, int depth) {
  const HwColourAxes axes = *row->axes;
  for (int x = 0; 2 * x < row->width; x += 8) {
    Floats smooth[2][3];
    HW_UNROLLED for (int p = 0; p < 3; ++p) {
      const int16_t *near = row->near[p] + x, *far = row->far[p] + x;
      const Floats middle = Between(near, far) * 3;
      smooth[0][p] = (middle + Between(near - 1, far - 1)) * 0x1p-4f;
      smooth[1][p] = (middle + Between(near + 1, far + 1)) * 0x1p-4f;
    }
    const Ints both = LoadInts(row->luma + 2 * x);
    Pixels pixels[2];
    HW_UNROLLED for (int odd = 0; odd < 2; ++odd) {
      const Floats luma = ToFloats(odd ? both >> 16 : both & 0xffff),
                   detail = luma - smooth[odd][0];
      pixels[odd] =
          ToRgba(&axes, depth, luma,
                 smooth[odd][1] + LoadFloats(row->slopes[0] + x) * detail,
                 smooth[odd][2] + LoadFloats(row->slopes[1] + x) * detail);
    }
    StorePixels((Pixels){FirstHalves(pixels[0].low, pixels[1].low),
                         FirstHalves(pixels[0].high, pixels[1].high)},
                depth, 2 * x, row->width, row->out);
    StorePixels((Pixels){SecondHalves(pixels[0].low, pixels[1].low),
                         SecondHalves(pixels[0].high, pixels[1].high)},
                depth, 2 * x + 8, row->width, row->out);
  }
}

static void Convert(const HwColourRow* given) {
  const HwColourRow row = *given;
  if (row.slopes[0]) {
    row.depth == 8 ? ConvertHalved(&row, 8) : ConvertHalved(&row, 16);
  } else {
    row.depth == 8 ? ConvertFull(&row, 8) : ConvertFull(&row, 16);
  }
}
