// The lossless decoder. docs/lossless.md specifies what it reads.

#ifndef HYBRIDWEBP_LOSSLESS_LOSSLESS_H_
#define HYBRIDWEBP_LOSSLESS_LOSSLESS_H_

#include "base/pixels.h"

// `channels` is what the encoder was given. Without alpha, the canvas is made
// opaque. `checksum`, unless NULL, gets that of the pixels.
HwStatus HwDecodeLossless(const HwJob* job, const uint8_t* data, size_t size,
                          int channels, const HwCanvas* canvas,
                          uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSLESS_LOSSLESS_H_
