// Codes a picture in the paper profile, tile by tile.

#ifndef HYBRIDWEBP_PAPER_ENCODER_TILES_H_
#define HYBRIDWEBP_PAPER_ENCODER_TILES_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// The height of a tile in macroblocks. It depends on the picture's size alone,
// and never on threads.
int HwChooseTileRows(int width, int height);

// `colours` and `alphas` get a chunk for each tile, which the caller frees even
// after a failure. The depth is 8.
HwStatus HwEncodeTiles(const HwJob* job, const HwSettings* settings,
                       const HwPixels* pixels, HwBytes* colours,
                       HwBytes* alphas, uint32_t* checksum);

#endif  // HYBRIDWEBP_PAPER_ENCODER_TILES_H_
