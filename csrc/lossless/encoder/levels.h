// Numbers the values that a channel uses, so that unused ones cost nothing.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_LEVELS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_LEVELS_H_

#include "lossless/encoder/writers.h"
#include "lossless/layout.h"

// Writes each coded channel's table. `levels` starts as zeros, with 1 << depth
// entries for each channel, and ends up with the level of each sample in use.
// `samples` has as many, and gets the sample of each level.
HwStatus HwChooseLevels(const HwJob* job, const HwPixels* pixels, int channels,
                        HwWriter* writer, uint32_t* levels, uint16_t* samples,
                        int top_levels[kMaxChannels]);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_LEVELS_H_
