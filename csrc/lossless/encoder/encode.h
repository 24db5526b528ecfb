// The lossless encoder.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_ENCODE_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_ENCODE_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// Codes all channels, on learned graphs, by patterns or with libwebp. The
// caller frees `out`, which is empty after a failure.
HwStatus HwEncodeLossless(const HwJob* job, const HwPixels* pixels,
                          HwBytes* out, uint32_t* checksum);

// Whether a lossless file might be smaller than a lossy one. Quick on photos.
int HwHasFewColours(const HwPixels* pixels);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_ENCODE_H_
