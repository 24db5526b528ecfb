// The three encoders behind HwEncodeLossless. Each writes a whole payload.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_ENCODERS_H_

#include "base/encoder/input.h"
#include "lossless/encoder/repeats.h"
#include "lossless/kernels/kernels.h"
#include "lossless/layout.h"

// All but the last are for a depth of 8.
typedef enum { kByWebp, kByPatterns, kByDifferences, kByGraphs, kWays } HwWay;
enum { kEveryWay = (1 << kWays) - 1, kDrawnWays = (1 << kByGraphs) - 1 };

// Patterns are learned too, and would hide what learning is worth. Where they
// may go, a lossy picture's alpha gains too little by WebP for its time.
HW_INLINE int HwMayGo(HwWay way, const HwJob* job) {
  if (job->header.K == kNothingLearned)
    return way == kByWebp || way == kByGraphs;
  return way != kByWebp || job->header.flags & HW_FLAG_LOSSLESS;
}

// kQuickly is for packed colours. It leaves all to libwebp, which takes a third
// of the time, if that has the memory.
typedef enum { kThoroughly, kQuickly, kForAnEstimate } HwWebpPace;

// One try at a picture.
typedef struct {
  HwWay way;
  HwRepeats repeats;  // Graphs take none.
  // Unless 0, a payload that passes this size may be rough or unfinished.
  size_t size_to_beat;
  HwWebpPace pace;
} HwAttempt;

// These may drop the input. Only the first holds it again.
HwStatus HwEncodeBy(const HwAttempt* attempt, const HwJob* job, HwInput* input,
                    HwBytes* out);
HwStatus HwEncodePatterns(const HwAttempt* attempt, const HwJob* job,
                          HwInput* input, HwBytes* out);
HwStatus HwEncodeWebp(const HwAttempt* attempt, const HwJob* job,
                      HwInput* input, HwBytes* out);
HwStatus HwEncodeOnGraphs(const HwJob* job, const HwLosslessKernels* kernels,
                          HwInput* input, HwBytes* out);

int HwHasOnlyGreys(const HwPixels* pixels);

// While another try is at work, with 16 bytes for each pixel in all.
HW_INLINE int HwIsTooLargeToHold(HwBytes payload, int width, int height) {
  return payload.size > 1.5f * width * height;
}

// The rival replaces `best` if it is below that size, or that size is 0. Frees
// the loser, and returns whether the rival won.
int HwKeepBelow(size_t size_to_beat, HwBytes* best, HwBytes rival);

HW_INLINE uint64_t HwScramble(uint64_t value) {
  return value * UINT64_C(0x9e3779b97f4a7c15);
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
