// Version 1's alpha: for each tile the payload of WebP's ALPH chunk, or nothing
// if the tile is opaque.

#ifndef HYBRIDWEBP_FORMAT1_ALPHA_H_
#define HYBRIDWEBP_FORMAT1_ALPHA_H_

#include "base/pixels.h"

// Fills in the alpha of an opaque canvas.
HwStatus HwDecodeWebpAlpha(const HwJob* job, const HwSpan* chunks,
                           const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FORMAT1_ALPHA_H_
