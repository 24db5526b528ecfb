// The filter's taps reach only two samples, so the step between two large,
// smooth blocks would still show. This kernel spreads it into both blocks
// first. It adds a ramp to each, and averages no samples, so their texture
// stays.

#include "lossy/kernels/filter.h"

enum { kLeastSide = 8, kSeamReach = 6, kRampOne = 1 << 9, kMostSeam = 4095 };

// In 64ths of a step, for a block of the least side and for a larger one. A
// block's error fades inwards, so a straight ramp would cost PSNR.
static const EightShorts kRampsBefore[2] = {{0, 0, 0, 0, 0, 2, 8, 21},
                                            {0, 0, 1, 3, 6, 10, 17, 26}};
static const EightShorts kRampsAfter[2] = {{-21, -8, -2},
                                           {-26, -17, -10, -6, -3, -1}};

// Along four cells. Each one's value is in four lanes.
typedef struct {
  uint64_t limits[4];  // 0 where there is no seam.
  uint64_t
      large[2][4];  // All ones where the block before is large, and that after.
} Seams;

// `cells` come after the seams, which lie at `at`. Returns whether there is
// one.
HW_INLINE int FindSeams(const HwBand* band, const HwCell* cells, int count,
                        int is_upright, int at, Seams* seams) {
  const ptrdiff_t along = is_upright ? band->width / 4 : 1,
                  across = is_upright ? 1 : band->width / 4;
  int any = 0;
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const HwCell *after = cells + HwMin(i, count - 1) * along,
                 *before = after - across;
    const int first = is_upright ? before->width : before->height,
              second = is_upright ? after->width : after->height;
    const int is_seam = (int)!(at & (second - 1)) &
                        (HwMin(first, second) >= kLeastSide) &
                        !HwIsExact(before->mode) & !HwIsExact(after->mode) &
                        !(IsSettled(band, before) & IsSettled(band, after));
    const int step = band->limits[HwMax(before->level, after->level)].step;
    seams->limits[i] = (HwMin(3 * step / 2, kMostSeam) & -is_seam) *
                       UINT64_C(0x0001000100010001);
    seams->large[0][i] = -(uint64_t)(first > kLeastSide);
    seams->large[1][i] = -(uint64_t)(second > kLeastSide);
    any |= is_seam;
  }
  return any;
}

// What the slopes on both sides do not explain of three lines before a seam and
// three after it. A large step, or one in busy texture, is more likely the
// picture's own.
HW_INLINE Shorts StepsOf(const Shorts lines[6], Shorts limits) {
  const Shorts most = RepeatShort(kMostSeam);
  Shorts slopes[5];
  HW_UNROLLED for (int i = 0; i < 5; ++i) slopes[i] = lines[i + 1] - lines[i];
  const Shorts step = slopes[2] - ((slopes[1] + slopes[3]) >> 1);
  const Shorts size = LesserShorts(AbsShorts(step), most), sign = step >> 15;
  const Shorts room = limits - size -
                      LesserShorts(AbsShorts(slopes[0] - slopes[1]), most) -
                      LesserShorts(AbsShorts(slopes[3] - slopes[4]), most);
  return (ClampShorts(size, RepeatShort(0),
                      GreaterShorts(room >> 1, RepeatShort(0))) ^
          sign) -
         sign;
}

HW_INLINE void AddRamp(const HwBand* band, Shorts steps, Shorts ramp,
                       int16_t* samples) {
  StoreShorts(samples,
              ClampShorts(LoadShorts(samples) + Scale(steps, ramp * kRampOne),
                          RepeatShort(band->low), RepeatShort(band->high)));
}

// Those along the top of line `y`, over 16 columns.
HW_INLINE void SpreadLevelSeams(const HwBand* band, int x, int y, HwPlane out) {
  Seams seams;
  if (!FindSeams(band, band->cells + y / 4 * (band->width / 4) + x / 4, 4, 0, y,
                 &seams))
    return;
  Shorts lines[6];
  HW_UNROLLED for (int i = 0; i < 6; ++i) lines[i] =
      LoadShorts(band->samples + (y + i - 3) * band->stride + x);
  const Shorts steps = StepsOf(lines, LoadShorts(seams.limits));
  HW_UNROLLED for (int i = -kSeamReach; i < kSeamReach; ++i) {
    if (y + i < band->top || y + i >= band->top + band->rows) continue;
    const EightShorts* ramps = i < 0 ? kRampsBefore : kRampsAfter;
    const int16_t small = ramps[0][i & 7], more = ramps[1][i & 7] - small;
    AddRamp(band, steps, (LoadShorts(seams.large[i >= 0]) & more) + small,
            HwSampleAt(out, x, y + i - band->top));
  }
}

HW_INLINE Shorts SideBySide(EightShorts a, EightShorts b) {
  return __builtin_shufflevector(a, b, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
                                 13, 14, 15);
}

// Transposes each half of eight vectors, by shuffling them perfectly thrice.
HW_INLINE void TransposeHalves(Shorts lines[8]) {
  HW_UNROLLED for (int pass = 0; pass < 3; ++pass) {
    Shorts mixed[8];
    HW_UNROLLED for (int i = 0; i < 4; ++i) {
      mixed[2 * i] =
          __builtin_shufflevector(lines[i], lines[i + 4], 0, 16, 1, 17, 2, 18,
                                  3, 19, 8, 24, 9, 25, 10, 26, 11, 27);
      mixed[2 * i + 1] =
          __builtin_shufflevector(lines[i], lines[i + 4], 4, 20, 5, 21, 6, 22,
                                  7, 23, 12, 28, 13, 29, 14, 30, 15, 31);
    }
    HW_UNROLLED for (int i = 0; i < 8; ++i) lines[i] = mixed[i];
  }
}

// Those left of column `x`, over 16 lines.
HW_INLINE void SpreadUprightSeams(const HwBand* band, int x, int y,
                                  HwPlane out) {
  const int rows = HwMin(band->top + band->rows - y, 16);
  Seams seams;
  if (!FindSeams(band, band->cells + y / 4 * (band->width / 4) + x / 4,
                 rows / 4, 1, x, &seams))
    return;
  int16_t* after = HwSampleAt(out, x, y - band->top);
  Shorts lines[8];
  HW_UNROLLED for (int i = 0; i < 8; ++i) {
    lines[i] = SideBySide(LoadEightShorts(after - 3 + i * out.stride),
                          LoadEightShorts(after - 3 + (i + 8) * out.stride));
  }
  TransposeHalves(lines);
  HW_ALIGNED int16_t steps[16];
  StoreShorts(steps, StepsOf(lines, LoadShorts(seams.limits)));
  for (int i = 0; i < rows / 4; ++i) {
    if (!seams.limits[i]) continue;
    const Shorts ramp = SideBySide(kRampsBefore[seams.large[0][i] & 1],
                                   kRampsAfter[seams.large[1][i] & 1]);
    HW_UNROLLED for (int row = 4 * i; row < 4 * i + 4; ++row)
        AddRamp(band, RepeatShort(steps[row]), ramp,
                after + row * out.stride - kLeastSide);
  }
}

static void SpreadSeams(const HwBand* given, HwPlane out) {
  const HwBand band = *given;
  const int end = band.top + band.rows;
  for (int y = HwMax(band.top & -kSeamsApart, kSeamsApart);
       y < HwMin(end + 4, band.height); y += kSeamsApart) {
    for (int x = 0; x < band.width; x += 16) SpreadLevelSeams(&band, x, y, out);
  }
  for (int x = kSeamsApart; x < band.width; x += kSeamsApart) {
    for (int y = band.top; y < end; y += 16)
      SpreadUprightSeams(&band, x, y, out);
  }
}
