// The decoder, for the tools that study the frame afterwards.

#ifndef HYBRIDWEBP_LOSSY_DECODER_H_
#define HYBRIDWEBP_LOSSY_DECODER_H_

#include "lossy/frame.h"

// `canvas` may be NULL.
HwStatus HwDecodeFrame(HwFrame* frame, const uint8_t* data, size_t size,
                       const HwCanvas* canvas);

#endif  // HYBRIDWEBP_LOSSY_DECODER_H_
