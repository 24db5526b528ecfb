// The kernel that turns a picture's samples into Y, U and V.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_CONVERSION_H_
#define HYBRIDWEBP_LOSSY_ENCODER_CONVERSION_H_

#include "lossy/colour.h"
#include "lossy/encoder/kernels.h"

HW_INLINE void ConvertRun(const void* row, int depth, int channels,
                          const float weights[3][3], int count,
                          int16_t* restrict luma, int16_t* restrict u,
                          int16_t* restrict v) {
  const float scale = depth == 8 ? kLevel : kWhite / 65535.0f;
  for (int x = 0; x < count; ++x) {
    float rgb[3];
    for (int c = 0; c < 3; ++c) {
      const int at = x * channels + (channels > 2 ? c : 0);
      rgb[c] = scale * (depth == 8 ? ((const uint8_t*)row)[at]
                                   : ((const uint16_t*)row)[at]);
    }
    // From green, so that a grey has exactly no chroma.
    const float red = rgb[0] - rgb[1], blue = rgb[2] - rgb[1];
    luma[x] = (int)(rgb[1] + weights[0][0] * red + weights[0][2] * blue + 0.5f);
    u[x] = (int)(weights[1][0] * red + weights[1][2] * blue + (kWhite + 0.5f)) -
           kWhite;
    v[x] = (int)(weights[2][0] * red + weights[2][2] * blue + (kWhite + 0.5f)) -
           kWhite;
  }
}

// Constants let the compiler turn the common layouts into vector code.
static void ConvertRow(const void* row, int depth, int channels,
                       const float weights[3][3], int count,
                       int16_t* const out[3]) {
  if (depth == 8 && channels == 3) {
    ConvertRun(row, 8, 3, weights, count, out[0], out[1], out[2]);
  } else if (depth == 8 && channels == 4) {
    ConvertRun(row, 8, 4, weights, count, out[0], out[1], out[2]);
  } else {
    ConvertRun(row, depth, channels, weights, count, out[0], out[1], out[2]);
  }
}

#endif  // HYBRIDWEBP_LOSSY_ENCODER_CONVERSION_H_
