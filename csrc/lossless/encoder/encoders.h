// The three encoders behind HwEncodeLossless. Each writes a whole payload.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_

#include "hybridwebp_encode.h"
#include "lossless/kernels/kernels.h"
#include "lossless/layout.h"

// The first two are for a depth of 8.
typedef enum { kByPatterns, kByWebp, kByGraphs, kWays } HwWay;
enum { kEveryWay = (1 << kWays) - 1 };

// Patterns are learned too, and would hide what learning is worth.
HW_INLINE int HwMayGo(HwWay way, const HwJob* job) {
  return way != kByPatterns || job->header.K != kNothingLearned;
}

// Bands save libwebp memory, but lose repeats. A second try makes up for the
// few percent by which a repetitive picture's size swings with libwebp's
// settings.
typedef enum { kOnce, kInBands, kTwice } HwWebpRun;

HwStatus HwEncodeBy(HwWay way, HwWebpRun run, const HwJob* job,
                    const HwPixels* pixels, HwBytes* out);
HwStatus HwEncodePatterns(const HwJob* job, const HwPixels* pixels,
                          HwBytes* out);
HwStatus HwEncodeWebp(const HwJob* job, const HwPixels* pixels, HwWebpRun run,
                      HwBytes* out);
HwStatus HwEncodeOnGraphs(const HwJob* job, const HwLosslessKernels* kernels,
                          const HwPixels* pixels, HwBytes* out);

// Keeps the smaller payload, and frees the other. `best` may have none yet.
void HwKeepSmaller(HwBytes* best, HwBytes rival);

// An 8-bit pixel as libwebp holds it.
HW_INLINE uint32_t HwArgbAt(const uint8_t* row, int x, int channels) {
  const uint8_t* pixel = row + x * channels;
  const uint32_t alpha = channels % 2 ? UINT8_MAX : pixel[channels - 1];
  return alpha << 24 |
         (channels < 3 ? pixel[0] * 0x010101
                       : pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
}

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
