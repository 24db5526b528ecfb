// Codes the alpha that file/alpha.h describes.

#ifndef HYBRIDWEBP_FILE_ENCODER_ALPHA_H_
#define HYBRIDWEBP_FILE_ENCODER_ALPHA_H_

#include "hybridwebp_encode.h"

// Below a `quality` of 100, it keeps fewer levels.
HwStatus HwEncodeAlpha(const HwJob* job, int quality, HwInput* input,
                       HwBytes* coded);

#endif  // HYBRIDWEBP_FILE_ENCODER_ALPHA_H_
