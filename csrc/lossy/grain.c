#include "lossy/grain.h"

// The sum of a hash's four bytes is nearly Gaussian.
HW_INLINE int WhiteNoise(uint32_t x, uint32_t y) {
  uint32_t hash = (x + (y << 16)) * 0x9e3779b1u;
  hash = (hash ^ hash >> 15) * 0x85ebca77u;
  hash = (hash ^ hash >> 13) * 0xc2b2ae3du;
  hash ^= hash >> 16;
  const uint32_t pairs = (hash & 0xff00ff) + (hash >> 8 & 0xff00ff);
  return (int)((pairs & 0xffff) + (pairs >> 16)) - 510;
}

static void FillRow(const HwGrain* grain, int left, int y, int row[kSide]) {
  const int spread = HwGrainSpread(grain->coarseness);
  const uint32_t origin = left + grain->seed * 0x9e3779b9u;
  int white[kSide + 2];
  for (int x = 0; x < kSide + 2; ++x) white[x] = WhiteNoise(origin + x, y);
  for (int x = 0; x < kSide; ++x)
    row[x] = kGrainCentre * white[x + 1] + spread * (white[x] + white[x + 2]);
}

// Black and white stay pure, and nothing is clipped on one side only.
HW_INLINE int Grained(const HwGrain* grain, int sample, int noise) {
  const int* around = grain->strengths + sample / kGrainKnotsApart;
  const int along = sample % kGrainKnotsApart;
  const int strength =
      (around[0] * (kGrainKnotsApart - along) + around[1] * along) /
      kGrainStrengthOne;
  const int room = HwMin(sample, kWhite - sample);
  return sample +
         HwClamp((((noise + 128) >> 8) * strength + 512) >> 10, -room, room);
}

void HwAddGrain(const HwFrame* frame, HwLines lines, HwPlane luma) {
  const HwGrain* grain = &frame->parameters.grain;
  const int spread = HwGrainSpread(grain->coarseness);
  for (int left = 0; left < kSide * frame->columns; left += kSide) {
    int rows[3][kSide];
    for (int y = lines.top; y < lines.top + 2; ++y)
      FillRow(grain, left, y, rows[y % 3]);
    for (int y = lines.top; y < lines.end; ++y) {
      FillRow(grain, left, y + 2, rows[(y + 2) % 3]);
      const int *above = rows[y % 3], *own = rows[(y + 1) % 3],
                *below = rows[(y + 2) % 3];
      const HwCell* cells = HwCellAt(frame, kLuma, left, y);
      int16_t* samples = HwSampleAt(luma, left, y - lines.top);
      for (int x = 0; x < kSide; ++x) {
        if (HwIsExact(cells[x / 4].mode)) continue;  // It is drawn.
        samples[x] =
            Grained(grain, samples[x],
                    kGrainCentre * own[x] + spread * (above[x] + below[x]));
      }
    }
  }
}
