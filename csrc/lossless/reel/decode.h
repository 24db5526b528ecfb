// Decodes the frames of a lossless animation, or of a lossy one's
// alpha.

#ifndef HYBRIDWEBP_LOSSLESS_REEL_DECODE_H_
#define HYBRIDWEBP_LOSSLESS_REEL_DECODE_H_

#include "base/pixels.h"

typedef struct HwReelDecoder HwReelDecoder;

// The job must outlive it. Returns NULL if there is no memory.
HwReelDecoder* HwNewReelDecoder(const HwJob* job, int channels);
void HwFreeReelDecoder(HwReelDecoder* decoder);

// Like HwDecodeLossless, for the next frame's bytes. It writes every pixel.
// After a failure the decoder can only be freed.
HwStatus HwDecodeNextOfReel(HwReelDecoder* decoder, HwSpan bytes,
                            const HwCanvas* canvas, uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSLESS_REEL_DECODE_H_
