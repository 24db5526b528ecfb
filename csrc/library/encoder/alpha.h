// Codes a lossy picture's alpha: a checksum, and then a grey picture of the
// lossless coder.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_ALPHA_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_ALPHA_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// Below a `quality` of 100, it keeps fewer levels. The caller frees `coded`,
// whatever the status.
HwStatus HwEncodeAlpha(const HwJob* job, int quality, const HwPixels* pixels,
                       HwBytes* coded);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_ALPHA_H_
