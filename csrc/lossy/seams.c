#include "lossy/seams.h"

#include <stdlib.h>
#include <string.h>

enum { kLeastSide = 8, kReach = 6, kRampBits = 6 };
enum { kMostStep = 1023 };  // Its shares fit 16 bits.

// The shares of a step that samples take, for a block of the least side and
// for a larger one. A block's error fades inwards, so a straight ramp would
// cost PSNR.
static const int16_t kRampsBefore[2][kLeastSide] = {
    {0, 0, 0, 0, 0, 2, 8, 21}, {0, 0, 1, 3, 6, 10, 17, 26}};
static const int16_t kRampsAfter[2][kLeastSide] = {{-21, -8, -2},
                                                   {-26, -17, -10, -6, -3, -1}};

typedef struct {
  const int16_t *before, *after;  // Ramps.
  int limit;                      // 0 if there is no seam to spread.
} Seam;

// `at` is where the second cell starts, across the seam.
HW_INLINE Seam SeamOf(const HwFrame* frame, const HwCell* before,
                      const HwCell* after, int is_upright, int at) {
  const int first = is_upright ? before->width : before->height,
            second = is_upright ? after->width : after->height;
  if (at & (second - 1) || HwMin(first, second) < kLeastSide ||
      HwIsExact(before->mode) || HwIsExact(after->mode))
    return (Seam){0};
  return (Seam){
      kRampsBefore[first > kLeastSide], kRampsAfter[second > kLeastSide],
      3 * (int)frame->steps[0][HwMax(before->level, after->level)] / 2};
}

// What the slopes on both sides do not explain. A large step, or one in busy
// texture, is more likely the picture's own.
HW_INLINE int16_t StepAt(const int16_t* after, ptrdiff_t apart, int limit) {
  int slopes[5];
  HW_UNROLLED for (int i = 0; i < 5; ++i) slopes[i] =
      after[(i - 2) * apart] - after[(i - 3) * apart];
  const int step = slopes[2] - ((slopes[1] + slopes[3]) >> 1);
  const int bends = abs(slopes[0] - slopes[1]) + abs(slopes[3] - slopes[4]);
  const int size =
      HwClamp(HwMin(3 * abs(step) >> 2, (limit - abs(step) - bends) >> 1), 0,
              kMostStep);
  return step < 0 ? -size : size;
}

// All in 16 bits, so that compilers make vectors of its loops.
HW_INLINE int16_t Ramped(int16_t sample, int16_t step, int16_t share) {
  const int16_t scaled = step * share + (1 << (kRampBits - 1));
  const int16_t sum = sample + (scaled >> kRampBits),
                lifted = sum < 0 ? 0 : sum;
  return lifted > kWhite ? kWhite : lifted;
}

// The seams that run along the top of line `y`.
static void SpreadLevelSeams(const HwFrame* frame, int y, HwLines lines,
                             HwPlane out) {
  const HwPlane luma = frame->planes[0];
  const HwCell *above = HwCellAt(frame, kLuma, 0, y - 1),
               *below = HwCellAt(frame, kLuma, 0, y);
  const int top = HwMax(y - kReach, lines.top),
            end = HwMin(y + kReach, lines.end);
  for (int x = 0; x < kSide * frame->columns; x += 4) {
    const Seam seam = SeamOf(frame, above + x / 4, below + x / 4, 0, y);
    if (!seam.limit) continue;
    int16_t steps[4];
    for (int i = 0; i < 4; ++i)
      steps[i] = StepAt(HwSampleAt(luma, x + i, y), luma.stride, seam.limit);
    for (int row = top; row < end; ++row) {
      const int16_t share =
          row < y ? seam.before[kLeastSide + row - y] : seam.after[row - y];
      int16_t* samples = HwSampleAt(out, x, row - lines.top);
      for (int i = 0; i < 4; ++i)
        samples[i] = Ramped(samples[i], steps[i], share);
    }
  }
}

HW_INLINE void AddRamp(int16_t step, const int16_t* restrict ramp,
                       int16_t* restrict samples) {
  for (int i = 0; i < kLeastSide; ++i)
    samples[i] = Ramped(samples[i], step, ramp[i]);
}

// In the cells that start at line `y`. No ramp reaches the samples that measure
// the next seam.
static void SpreadUprightSeams(const HwFrame* frame, int y, HwLines lines,
                               HwPlane out) {
  const HwCell* cells = HwCellAt(frame, kLuma, 0, y);
  for (int x = kLeastSide; x < kSide * frame->columns; x += kLeastSide) {
    const Seam seam = SeamOf(frame, cells + x / 4 - 1, cells + x / 4, 1, x);
    if (!seam.limit) continue;
    for (int row = HwMax(y, lines.top); row < HwMin(y + 4, lines.end); ++row) {
      int16_t* after = HwSampleAt(out, x, row - lines.top);
      const int16_t step = StepAt(after, 1, seam.limit);
      AddRamp(step, seam.before, after - kLeastSide);
      AddRamp(step, seam.after, after);
    }
  }
}

void HwSpreadSeams(const HwFrame* frame, HwLines lines, HwPlane out) {
  for (int y = lines.top; y < lines.end; ++y) {
    memcpy(HwSampleAt(out, 0, y - lines.top),
           HwSampleAt(frame->planes[0], 0, y),
           kSide * frame->columns * sizeof(int16_t));
  }
  const int end = HwMin(lines.end + kReach, kSide * frame->rows);
  for (int y = HwMax(lines.top & -kLeastSide, kLeastSide); y < end;
       y += kLeastSide)
    SpreadLevelSeams(frame, y, lines, out);
  for (int y = lines.top & -4; y < lines.end; y += 4)
    SpreadUprightSeams(frame, y, lines, out);
}
