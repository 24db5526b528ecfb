#include "lossy/encoder/seeker.h"

#include <math.h>

#include "lossy/syntax.h"

enum { kMostStrides = 8 };

// The vector becomes the best if it is.
static float CostOf(HwSeeker* seeker, HwPair vector) {
  float cost = 0;
  for (int i = 0; i < 2; ++i)
    cost += HwRoughLog(1 + abs(vector.parts[i] - seeker->expected.parts[i])) /
            16.0f;
  if (cost >= seeker->cost) return INFINITY;
  HW_ALIGNED int16_t samples[kArea];
  const HwPlane found = {samples, kSide};
  HwFetch(seeker->frame, seeker->from, &seeker->area, vector, samples);
  cost += seeker->miss_price *
          seeker->frame->kernels->differ(
              seeker->target, found, seeker->area.width, seeker->area.height);
  if (cost < seeker->cost) seeker->best = vector, seeker->cost = cost;
  return cost;
}

void HwConsider(HwSeeker* seeker, HwPair vector) {
  if (seeker->cost == INFINITY || !HwSamePair(vector, seeker->best))
    CostOf(seeker, vector);
}

// Tries both ways along each axis, and then the corner between the better two.
static int Stride(HwSeeker* seeker, int length) {
  const int x = seeker->best.parts[0], y = seeker->best.parts[1];
  const float before = seeker->cost;
  float costs[4];
  for (int i = 0; i < 4; ++i) {
    const int by = i & 1 ? length : -length;
    costs[i] =
        CostOf(seeker, i < 2 ? HwVector(x + by, y) : HwVector(x, y + by));
  }
  CostOf(seeker, HwVector(x + (costs[1] < costs[0] ? length : -length),
                          y + (costs[3] < costs[2] ? length : -length)));
  return seeker->cost < before;
}

void HwDescend(HwSeeker* seeker, int first, int last) {
  for (int length = first; length >= last; length /= 2) {
    const int most = length < kWholeSample ? 1 : kMostStrides;
    for (int n = 0; n < most && Stride(seeker, length);) ++n;
  }
}
