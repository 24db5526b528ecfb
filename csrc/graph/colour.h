// How Y, U and V become R, G and B.

#ifndef HYBRIDWEBP_GRAPH_COLOUR_H_
#define HYBRIDWEBP_GRAPH_COLOUR_H_

#include "common.h"

// Each of R, G and B is Y, plus these shares of U and of V.
typedef struct {
  float shares[3][2];
} HwColourAxes;

// For PSNR the axes are at right angles, so that errors in them add up. For the
// eye, Y leans towards green, and U towards the blue that it sees least
// sharply.
static inline HwColourAxes HwAxesOf(int tune) {
  static const int16_t kShares[2][3][2] = {
      // Over 128.
      [HW_TUNE_PERCEPTUAL] = {{133, -85}, {-41, 103}, {-117, -141}},
      [HW_TUNE_PSNR] = {{128, -74}, {0, 148}, {-128, -74}}};
  HwColourAxes axes;
  for (int i = 0; i < 6; ++i)
    axes.shares[i / 2][i % 2] = kShares[tune][i / 2][i % 2] / 128.0f;
  return axes;
}

#endif  // HYBRIDWEBP_GRAPH_COLOUR_H_
