// Numbers the values that a channel uses, so that unused ones cost nothing.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_LEVELS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_LEVELS_H_

#include "lossless/encoder/writers.h"
#include "lossless/layout.h"

HW_INLINE int HwChannelAt(const HwPixels* pixels, int x, int y, int channel) {
  const void* row = HwRowOf(pixels, y);
  const int at = x * pixels->channels + channel;
  return pixels->depth == 8 ? ((const uint8_t*)row)[at]
                            : ((const uint16_t*)row)[at];
}

// Where a pixel has one of the `channels` that are coded, which are two fewer
// than its own if the colours are all grey.
HW_INLINE int HwSourceOf(const HwPixels* pixels, int channels, int channel) {
  return HwIsAlpha(channels, channel) ? pixels->channels - 1 : channel;
}

// Writes each coded channel's table. `levels` starts as zeros, with 1 << depth
// entries for each channel, and ends up with the level of each sample in use.
HwStatus HwChooseLevels(const HwJob* job, const HwPixels* pixels, int channels,
                        HwWriter* writer, uint32_t* levels,
                        int top_levels[kMaxChannels]);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_LEVELS_H_
