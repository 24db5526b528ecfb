// The three decoders behind HwDecodeLossless.

#ifndef HYBRIDWEBP_LOSSLESS_DECODERS_H_
#define HYBRIDWEBP_LOSSLESS_DECODERS_H_

#include "lossless/layout.h"
#include "lossless/readers.h"

HwStatus HwDecodeOnGraphs(const HwJob* job, HwBitReader* reader, int channels,
                          const HwCanvas* canvas);
// These two are for a depth of 8, and so many rows of tiles.
HwStatus HwDecodePatterns(const HwJob* job, HwBitReader* reader, int channels,
                          int rows, const HwCanvas* canvas);
HwStatus HwDecodeWebp(const HwJob* job, HwBitReader* reader, int channels,
                      int rows, const HwCanvas* canvas);

// Reads the sizes of `count` streams that fill the rest of the payload. Stream
// i runs from (*bounds)[i] to (*bounds)[i + 1]. The caller frees `*bounds`.
HwStatus HwReadStreamBounds(HwBitReader* reader, int count,
                            const uint8_t*** bounds);

#endif  // HYBRIDWEBP_LOSSLESS_DECODERS_H_
