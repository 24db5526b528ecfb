// Codes the alpha that file/alpha.h describes.

#ifndef HYBRIDWEBP_FILE_ENCODER_ALPHA_H_
#define HYBRIDWEBP_FILE_ENCODER_ALPHA_H_

#include "hybridwebp_encode.h"

// As a grey picture, whose samples the caller frees. They are NULL if memory
// runs out. Below a `quality` of 100, it keeps fewer levels.
HwPixels HwExtractAlpha(const HwPixels* pixels, int quality);
HwStatus HwEncodeAlpha(const HwJob* job, const HwPixels* alpha, HwBytes* coded);

#endif  // HYBRIDWEBP_FILE_ENCODER_ALPHA_H_
