// How Y, U and V become R, G and B.

#ifndef HYBRIDWEBP_LOSSY_COLOUR_H_
#define HYBRIDWEBP_LOSSY_COLOUR_H_

#include "base/common.h"

enum { kAxisOne = 128 };

// Each of R, G and B is Y, plus these shares of U and of V.
typedef struct {
  int16_t shares[3][2];
} HwColourAxes;

// For PSNR the axes are at right angles, so that errors in them add up. For the
// eye, Y leans towards green, and U towards the blue that it sees least
// sharply.
static inline HwColourAxes HwAxesOf(int tune) {
  static const HwColourAxes kAxes[] = {
      [HW_TUNE_PERCEPTUAL] = {{{133, -85}, {-41, 103}, {-117, -141}}},
      [HW_TUNE_PSNR] = {{{128, -74}, {0, 148}, {-128, -74}}}};
  return kAxes[tune];
}

#endif  // HYBRIDWEBP_LOSSY_COLOUR_H_
