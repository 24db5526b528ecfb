// The filter's taps reach only two samples, so the step between two large,
// smooth blocks would still show. This spreads it into both blocks first. It
// adds a ramp to each, and averages no samples, so their texture stays.

#ifndef HYBRIDWEBP_LOSSY_SEAMS_H_
#define HYBRIDWEBP_LOSSY_SEAMS_H_

#include "lossy/render.h"

// Copies lines of luma to `out`, without their seams. The 8 lines after them
// must be decoded too, if the plane has them.
void HwSpreadSeams(const HwFrame* frame, HwLines lines, HwPlane out);

#endif  // HYBRIDWEBP_LOSSY_SEAMS_H_
