// The last stage of a WebP stream, which codes the transformed image. libwebp's
// own takes 20 to 60 bytes for each pixel, and this one 4.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_IMAGE_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_IMAGE_H_

#include "base/job.h"
#include "lossless/encoder/webp/hooks.h"

// `rounds` and `size_to_beat` are the search's.
HwStatus HwWriteWebpImage(const HwJob* job, int rounds, size_t size_to_beat,
                          VP8LEncoder* encoder, VP8LBitWriter* bits);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_IMAGE_H_
