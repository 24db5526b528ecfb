// Writes what lossless/reel/decode.h reads.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_REEL_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_REEL_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

typedef struct HwReelEncoder HwReelEncoder;

// The job must outlive it. Returns NULL if there is no memory.
HwReelEncoder* HwNewReelEncoder(const HwJob* job, int channels);
void HwFreeReelEncoder(HwReelEncoder* encoder);

// The caller frees `out`, whatever the status. After a failure the encoder can
// only be freed.
HwStatus HwAddToReel(HwReelEncoder* encoder, const HwPixels* frame,
                     HwBytes* out, uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_REEL_H_
