// Alpha, coded by libwebp as the payload of WebP's ALPH chunk.

#ifndef HYBRIDWEBP_ALPHA_H_
#define HYBRIDWEBP_ALPHA_H_

#include "hybridwebp_encode.h"
#include "src/webp/encode.h"

// Leaves `coded` empty if the picture is opaque.
HwStatus HwEncodeWebpAlpha(WebPPicture* picture, int quality, int method,
                           HwBytes* coded);

#endif  // HYBRIDWEBP_ALPHA_H_
