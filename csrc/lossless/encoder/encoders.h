// The two encoders behind HwEncodeLossless. Each writes a whole payload.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_

#include "hybridwebp_encode.h"
#include "lossless/kernels/kernels.h"
#include "lossless/layout.h"

HwStatus HwEncodeOnGraphs(const HwJob* job, const HwLosslessKernels* kernels,
                          const HwPixels* pixels, HwBytes* out);
// For a depth of 8. `tries` is the most, 1 or 2, that libwebp gets at a tile.
HwStatus HwEncodeDrawn(const HwJob* job, const HwPixels* pixels, int tries,
                       HwBytes* out);

// Swaps the two if `other` is no larger.
HW_INLINE void HwKeepSmaller(HwBytes* best, HwBytes* other) {
  if (other->size > best->size) return;
  const HwBytes larger = *best;
  *best = *other;
  *other = larger;
}

// An 8-bit pixel as libwebp holds it.
HW_INLINE uint32_t HwArgbAt(const uint8_t* row, int x, int channels) {
  const uint8_t* pixel = row + x * channels;
  const uint32_t alpha = channels % 2 ? UINT8_MAX : pixel[channels - 1];
  return alpha << 24 |
         (channels < 3 ? pixel[0] * 0x010101
                       : pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
}

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
