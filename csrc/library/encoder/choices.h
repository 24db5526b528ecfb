// What the settings mean for the coders, in a still and an animation alike.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_CHOICES_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_CHOICES_H_

#include "library/encoder/encoder.h"
#include "lossy/encoder/encode.h"

// With 4:2:0 wherever the encoder is free to choose.
HwHeader HwHeaderFor(const HwEncoder* encoder, const HwSettings* settings,
                     const HwPixels* pixels, int lossless, int quality);
// Also makes that choice, in the job's header.
HwLossySettings HwChooseLossy(const HwEncoder* encoder,
                              const HwSettings* settings,
                              const HwPixels* pixels, HwJob* job);
// Whether a lossless file may stand in for the lossy one that was asked for.
int HwAllowsRival(const HwEncoder* encoder, const HwSettings* settings);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_CHOICES_H_
