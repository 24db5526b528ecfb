// Noise like that which coding took from luma. It depends only on a sample's
// place and brightness, and so not on how the picture is cut for threads.

#ifndef HYBRIDWEBP_LOSSY_GRAIN_H_
#define HYBRIDWEBP_LOSSY_GRAIN_H_

#include "lossy/render.h"

// White noise has this deviation. Across and then down, a sample takes
// kGrainCentre times its own, and HwGrainSpread times each neighbour's.
static const float kHwWhiteDeviation = 147.8f;
enum { kGrainCentre = 16, kGrainStrengthOne = 64 };

HW_INLINE int HwGrainSpread(int coarseness) { return coarseness - 4; }

// `luma` starts at the first of the lines.
void HwAddGrain(const HwFrame* frame, HwLines lines, HwPlane luma);

#endif  // HYBRIDWEBP_LOSSY_GRAIN_H_
