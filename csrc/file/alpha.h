// A lossy picture's alpha: a chunk for each tile, which is empty if the tile is
// opaque. At 8 bits it is the payload of WebP's ALPH chunk. At 16 it is a
// checksum, and then a grey picture of the lossless coder.

#ifndef HYBRIDWEBP_FILE_ALPHA_H_
#define HYBRIDWEBP_FILE_ALPHA_H_

#include "file/pixels.h"

// For one tile of 16-bit alpha. It is too short to need cancelling.
HW_INLINE HwJob HwAlphaTileJob(const HwJob* job, int tile) {
  HwJob part = {.header = job->header,
                .threads = job->threads / HwTileCount(&job->header),
                .plain_kernels = job->plain_kernels};
  part.header.height = HwTileHeight(&job->header, tile);
  part.header.flags = HW_FLAG_GREY | HW_FLAG_LOSSLESS;
  return part;
}

// Fills in the alpha of an opaque canvas.
HwStatus HwDecodeAlpha(const HwJob* job, const HwFile* file,
                       const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FILE_ALPHA_H_
