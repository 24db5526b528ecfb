// The kernels that fetch a block from another picture, and compare two blocks.

#include "lossy/kernels/products.h"

// A windowed sinc for each sixteenth of a sample, over 128. The taps weigh
// differences from the fourth, so a flat area stays exactly as it is.
static const int8_t kPhases[16][kMotionTaps] = {
    {0, 0, 0, 0, 0, 0, 0, 0},         {0, 2, -7, 0, 8, -3, 1, 0},
    {-1, 4, -12, 0, 16, -6, 2, 0},    {-2, 6, -16, 0, 26, -9, 3, 0},
    {-2, 7, -20, 0, 36, -12, 4, -1},  {-2, 8, -22, 0, 47, -15, 5, -1},
    {-2, 8, -22, 0, 58, -17, 6, -1},  {-2, 8, -22, 0, 69, -20, 7, -2},
    {-2, 8, -21, 0, 79, -21, 8, -2},  {-2, 7, -20, 0, 90, -22, 8, -2},
    {-1, 6, -17, 0, 98, -22, 8, -2},  {-1, 5, -15, 0, 108, -22, 8, -2},
    {-1, 4, -12, 0, 116, -20, 7, -2}, {0, 3, -9, 0, 120, -16, 6, -2},
    {0, 2, -6, 0, 125, -12, 4, -1},   {0, 1, -3, 0, 127, -7, 2, 0}};

HW_INLINE void ShiftAlong(const int16_t* from, ptrdiff_t stride,
                          ptrdiff_t apart, int phase, int width, int height,
                          int16_t* out) {
  Shorts taps[kMotionTaps];
  HW_UNROLLED for (int t = 0; t < kMotionTaps; ++t) taps[t] =
      RepeatShort(kPhases[phase][t] * 256);
  for (int x = 0; x < width; x += 16) {
    for (int y = 0; y < height; ++y) {
      const int16_t* at = from + y * stride + x;
      const Shorts centre = LoadShorts(at);
      Shorts sum = centre;
      HW_UNROLLED for (int t = 0; t < kMotionTaps; ++t) {
        if (t == kTapsBefore || !phase) continue;
        sum = AddShorts(
            sum, Scale(SubtractShorts(
                           LoadShorts(at + (t - kTapsBefore) * apart), centre),
                       taps[t]));
      }
      StoreShorts(out + y * kSide + x,
                  ClampShorts(sum, RepeatShort(-kWhite), RepeatShort(kWhite)));
    }
  }
}

static void Shift(HwPlane from, int across, int down, int width, int height,
                  int16_t* out) {
  HW_ALIGNED int16_t rows[(kSide + kMotionTaps) * kSide];
  if (across && down) {
    ShiftAlong(HwSampleAt(from, 0, -kTapsBefore), from.stride, 1, across, width,
               height + kMotionTaps - 1, rows);
    from = (HwPlane){rows + kTapsBefore * kSide, kSide};
  }
  ShiftAlong(from.samples, from.stride, down ? from.stride : 1,
             down ? down : across, width, height, out);
}

static void Average(const int16_t* other, int width, int height, int16_t* out) {
  for (int x = 0; x < width; x += 16) {
    for (int y = 0; y < height; ++y) {
      int16_t* at = out + y * kSide + x;
      StoreShorts(at, Scale(AddShorts(LoadShorts(at),
                                      LoadShorts(other + y * kSide + x)),
                            RepeatShort(1 << 14)));
    }
  }
}

static int Differ(HwPlane a, HwPlane b, int width, int height) {
  const Shorts inside = (Shorts)FirstLanes(width / 2) & 1;
  Ints sums = RepeatInt(0);
  for (int x = 0; x < width; x += 16) {
    for (int y = 0; y < height; ++y) {
      const Shorts difference = SubtractShorts(LoadShorts(HwSampleAt(a, x, y)),
                                               LoadShorts(HwSampleAt(b, x, y)));
      sums = AddPairProducts(sums, AbsShorts(difference), inside);
    }
  }
  sums += __builtin_shufflevector(sums, sums, 4, 5, 6, 7, 0, 1, 2, 3);
  return sums[0] + sums[1] + sums[2] + sums[3];
}
