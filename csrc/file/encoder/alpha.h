// Codes the alpha that file/alpha.h describes.

#ifndef HYBRIDWEBP_FILE_ENCODER_ALPHA_H_
#define HYBRIDWEBP_FILE_ENCODER_ALPHA_H_

#include "hybridwebp_encode.h"
#include "src/webp/encode.h"

// Leaves `coded` empty if the picture is opaque.
HwStatus HwEncodeWebpAlpha(WebPPicture* picture, int quality, int method,
                           HwBytes* coded);

// For version 2. Fills one of `coded` for each tile.
HwStatus HwEncodeAlpha(const HwJob* job, int quality, const HwPixels* pixels,
                       HwBytes* coded);

#endif  // HYBRIDWEBP_FILE_ENCODER_ALPHA_H_
