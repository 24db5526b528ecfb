// A lossy picture's alpha: a chunk for each tile, which is empty if the tile is
// opaque. At 8 bits it is the payload of WebP's ALPH chunk.

#ifndef HYBRIDWEBP_FILE_ALPHA_H_
#define HYBRIDWEBP_FILE_ALPHA_H_

#include "file/pixels.h"

// Fills in the alpha of an opaque canvas.
HwStatus HwDecodeAlpha(const HwJob* job, const HwFile* file,
                       const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FILE_ALPHA_H_
