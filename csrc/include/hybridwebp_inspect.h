// For the tools that study a decoded frame.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_INSPECT_H_
#define HYBRIDWEBP_INSPECT_H_

#include "file/tiles.h"

// What the learner gets for 4x4 blocks of the macroblock at pixel (x, y): the
// learned graph's covariance along `model`'s rows, for innovations of 1.
HwStatus HwLegacyDescribeLearnedGraph(const HwJob* job,
                                      const HwLegacyFrame* frame, int x, int y,
                                      float* covariance, float* model);

#endif  // HYBRIDWEBP_INSPECT_H_
