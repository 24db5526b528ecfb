// The kernels that take decoded planes to RGBA.

#include "lossy/kernels/filter.h"

HW_INLINE void FilterCell(const HwBand* band, const HwCell* cell,
                          const CellTerms* of_cell, int x, int y, void* state) {
  const HwPlane* out = state;
  (void)cell;
  const Quads rows = (Quads)Filtered(band, of_cell);
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const uint64_t row = rows[i];
    memcpy(HwSampleAt(*out, x, y + i), &row, sizeof(row));
  }
}

static void Filter(const HwBand* band, HwPlane out) {
  const HwBand own = *band;
  for (int y = 0; y < own.rows; ++y)
    memcpy(HwSampleAt(out, 0, y), own.samples + (own.top + y) * own.stride,
           own.width * sizeof(int16_t));
  VisitCells(&own, FilterCell, &out);
}

static void Follow(const int16_t* const planes[3], ptrdiff_t stride, int width,
                   float strength, float ridge, int16_t* const slopes[2]) {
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
    for (int p = 0; p < 2; ++p) {
      const Floats slope = ClampFloats(sums[1 + p] * share * (1 << kSlopeBits),
                                       -INT16_MAX, INT16_MAX);
      StoreEightShorts(slopes[p] + x, NarrowEight(Round(slope)));
    }
  }
}

// Sixteen pixels, at the depth of the output.
typedef struct {
  Shorts channels[3];
} Colours;

// Y, U and V come as four times their samples.
HW_INLINE Colours ToRgb(const HwColourAxes* axes, int depth, Shorts luma,
                        Shorts u, Shorts v) {
  enum { kToShare = (1 << 14) / kAxisOne, kPerLevel = (1 << 14) / kLevel };
  Colours out;
  HW_UNROLLED for (int c = 0; c < 3; ++c) {
    const Shorts chroma =
        AddSaturating(Scale(u, RepeatShort(axes->shares[c][0] * kToShare)),
                      Scale(v, RepeatShort(axes->shares[c][1] * kToShare)));
    const Shorts twice = ClampShorts(AddSaturating(luma >> 1, chroma),
                                     RepeatShort(0), RepeatShort(2 * kWhite));
    // Ties go to the even level, or each generation would be brighter.
    const Shorts levels =
        Scale(twice + (twice >> 6 & 1) - 1, RepeatShort(kPerLevel));
    out.channels[c] =
        depth == 8 ? levels : AddShorts((Shorts)((Ushorts)twice << 2), levels);
  }
  return out;
}

// Each takes turns between `a` and `b`, to the end of their first half or from
// the start of their second.
HW_INLINE Shorts ZipShorts(Shorts a, Shorts b, int half) {
  return half ? __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12,
                                        28, 13, 29, 14, 30, 15, 31)
              : __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20,
                                        5, 21, 6, 22, 7, 23);
}
HW_INLINE Ints ZipInts(Ints a, Ints b, int half) {
  return half ? __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15)
              : __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

HW_INLINE void StoreWithin(Ints vector, int at, int end, uint8_t* row) {
  if (at + (int)sizeof(vector) <= end) {
    StoreInts(row + at, vector);
  } else if (at < end) {
    const Ints copy = vector;
    memcpy(row + at, &copy, end - at);
  }
}

HW_INLINE void StorePixels(Colours colours, int depth, int x,
                           const HwColourRow* row) {
  const Shorts *rgb = colours.channels, opaque = RepeatShort(-1);
  const int bytes = depth / 2, end = row->width * bytes;
  HW_UNROLLED for (int half = 0; half < 2; ++half) {
    const int at = (x + 8 * half) * bytes;
    if (depth == 8) {
      const Shorts red_green = rgb[0] | (Shorts)((Ushorts)rgb[1] << 8);
      StoreWithin((Ints)ZipShorts(red_green, rgb[2] | -256, half), at, end,
                  row->out);
      continue;
    }
    for (int i = 0; i < 2; ++i) {
      StoreWithin(ZipInts((Ints)ZipShorts(rgb[0], rgb[1], half),
                          (Ints)ZipShorts(rgb[2], opaque, half), i),
                  at + 32 * i, end, row->out);
    }
  }
}

HW_INLINE void ConvertFull(const HwColourRow* row, const HwColourAxes* axes,
                           int depth) {
  for (int x = 0; x < row->width; x += 16) {
    const Shorts u =
        row->near[1] ? LoadShorts(row->near[1] + x) : RepeatShort(0);
    const Shorts v =
        row->near[2] ? LoadShorts(row->near[2] + x) : RepeatShort(0);
    StorePixels(ToRgb(axes, depth, LoadShorts(row->luma + x) * 4, u * 4, v * 4),
                depth, x, row);
  }
}

// Four times a halved plane, at 32 pixels.
HW_INLINE void Interpolate(const int16_t* near, const int16_t* far,
                           Shorts out[2]) {
  Shorts columns[3];
  HW_UNROLLED for (int i = 0; i < 3; ++i) columns[i] =
      LoadShorts(near + i - 1) * 3 + LoadShorts(far + i - 1);
  const Shorts middle = Scale(columns[1], RepeatShort(3 << 13)),
               quarter = RepeatShort(1 << 13);
  HW_UNROLLED for (int half = 0; half < 2; ++half) {
    out[half] = ZipShorts(middle + Scale(columns[0], quarter),
                          middle + Scale(columns[2], quarter), half);
  }
}

// Chroma is interpolated, and gets its share of the detail that the same
// interpolation misses of luma.
HW_INLINE void ConvertHalved(const HwColourRow* row, const HwColourAxes* axes,
                             int depth) {
  for (int x = 0; 2 * x < row->width; x += 16) {
    Shorts luma[2], planes[3][2];
    HW_UNROLLED for (int half = 0; half < 2; ++half) luma[half] =
        LoadShorts(row->luma + 2 * x + 16 * half) * 4;
    HW_UNROLLED for (int p = 1; p < 3; ++p)
        Interpolate(row->near[p] + x, row->far[p] + x, planes[p]);
    if (row->slopes[0]) {
      Interpolate(row->near[0] + x, row->far[0] + x, planes[0]);
      HW_UNROLLED for (int i = 0; i < 4; ++i) {
        const int p = 1 + i / 2, half = i % 2;
        const Shorts slopes = LoadShorts(row->slopes[p - 1] + x);
        const Shorts quarter = Scale(luma[half] - planes[0][half],
                                     ZipShorts(slopes, slopes, half));
        planes[p][half] = AddSaturating(
            planes[p][half],
            ClampShorts(quarter, RepeatShort(-kWhite), RepeatShort(kWhite)) *
                4);
      }
    }
    HW_UNROLLED for (int half = 0; half < 2; ++half) {
      StorePixels(
          ToRgb(axes, depth, luma[half], planes[1][half], planes[2][half]),
          depth, 2 * x + 16 * half, row);
    }
  }
}

static void Convert(const HwColourRow* given) {
  const HwColourRow row = *given;
  const HwColourAxes axes = *row.axes;
  if (row.is_halved) {
    row.depth == 8 ? ConvertHalved(&row, &axes, 8)
                   : ConvertHalved(&row, &axes, 16);
  } else {
    row.depth == 8 ? ConvertFull(&row, &axes, 8) : ConvertFull(&row, &axes, 16);
  }
}
