// The encoders behind HwEncodeLossless. Each writes a whole payload.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_

#include "base/encoder/buffer.h"
#include "lossless/kernels/kernels.h"
#include "lossless/layout.h"

HwStatus HwEncodeOnGraphs(const HwJob* job, const HwLosslessKernels* kernels,
                          const HwPixels* pixels, HwBytes* out);

// These two are for a depth of 8. Patterns stop once they pass `size_to_beat`,
// and their payload is then good only for its size.
HwStatus HwEncodePatterns(const HwJob* job, const HwPixels* pixels,
                          int in_differences, size_t size_to_beat,
                          HwBytes* out);
HwStatus HwEncodeWebp(const HwJob* job, const HwPixels* pixels, HwBytes* out);

// The `put` of an HwPatternTile whose writer is an HwRangeWriter.
void HwPutDecision(void* writer, int zero, int bit);

// An 8-bit pixel as libwebp holds it.
HW_INLINE uint32_t HwArgbAt(const uint8_t* row, int x, int channels) {
  const uint8_t* pixel = row + x * channels;
  const uint32_t alpha = channels % 2 ? UINT8_MAX : pixel[channels - 1];
  return alpha << 24 |
         (channels < 3 ? pixel[0] * 0x010101
                       : pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
}

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
