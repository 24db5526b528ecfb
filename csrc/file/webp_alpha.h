// Version 1's alpha: for each tile the payload of WebP's ALPH chunk, or nothing
// if the tile is opaque.

#ifndef HYBRIDWEBP_FILE_WEBP_ALPHA_H_
#define HYBRIDWEBP_FILE_WEBP_ALPHA_H_

#include "file/pixels.h"

// Fills in the alpha of an opaque canvas.
HwStatus HwDecodeWebpAlpha(const HwJob* job, const HwFile* file,
                           const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FILE_WEBP_ALPHA_H_
