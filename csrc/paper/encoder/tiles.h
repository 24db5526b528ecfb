// Codes a picture in the paper profile, tile by tile.

#ifndef HYBRIDWEBP_PAPER_ENCODER_TILES_H_
#define HYBRIDWEBP_PAPER_ENCODER_TILES_H_

#include "base/encoder/input.h"

HwStatus HwEncodeTiles(const HwJob* job, const HwEncoderSettings* settings,
                       const HwPixels* pixels, HwCodedPicture* coded);

#endif  // HYBRIDWEBP_PAPER_ENCODER_TILES_H_
