// Codes a picture in the paper profile, tile by tile.

#ifndef HYBRIDWEBP_FILE_ENCODER_TILES_H_
#define HYBRIDWEBP_FILE_ENCODER_TILES_H_

#include "hybridwebp_encode.h"

HwStatus HwEncodeTiles(const HwJob* job, const HwEncoderSettings* settings,
                       const HwPixels* pixels, HwCodedPicture* coded);

#endif  // HYBRIDWEBP_FILE_ENCODER_TILES_H_
