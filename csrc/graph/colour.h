// How Y, U and V become R, G and B.

#ifndef HYBRIDWEBP_GRAPH_COLOUR_H_
#define HYBRIDWEBP_GRAPH_COLOUR_H_

#include "common.h"

// Each of R, G and B is Y, plus these shares of U and of V.
typedef struct {
  float shares[3][2];
} HwColourAxes;

static inline HwColourAxes HwAxesOf(int tune) {
  const float a = tune == HW_TUNE_PSNR ? 0 : 0.1f,
              b = tune == HW_TUNE_PSNR ? 0 : 0.2f;
  const float t = tune == HW_TUNE_PSNR ? 0 : 0, c = __builtin_cosf(t),
              s = __builtin_sinf(t);
  const float u[3] = {1 - a, -a, -1 - a},
              v[3] = {-0.57735f - b, 1.1547f - b, -0.57735f - b};
  HwColourAxes axes;
  for (int i = 0; i < 3; ++i)
    axes.shares[i][0] = c * u[i] + s * v[i],
    axes.shares[i][1] = c * v[i] - s * u[i];
  return axes;
}

#endif  // HYBRIDWEBP_GRAPH_COLOUR_H_
