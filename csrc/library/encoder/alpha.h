// Codes a lossy picture's alpha: a checksum, and then a grey picture of the
// lossless coder.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_ALPHA_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_ALPHA_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// A grey picture, with fewer levels below a `quality` of 100. Those of a frame
// are evenly spaced, since levels that suit each would flicker. The caller
// frees the samples, which are NULL if memory runs out.
HwPixels HwExtractAlpha(const HwPixels* pixels, int quality, int is_frame);

// The caller frees `coded`, whatever the status.
HwStatus HwEncodeAlpha(const HwJob* job, int quality, const HwPixels* pixels,
                       HwBytes* coded);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_ALPHA_H_
