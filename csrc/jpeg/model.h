// A model file, which is used in place.

#ifndef HYBRIDWEBP_JPEG_MODEL_H_
#define HYBRIDWEBP_JPEG_MODEL_H_

#include "jpeg/jpeg.h"
#include "jpeg/network.h"

struct HwJpegModel {
  HwJpegNetwork networks[kJpegKinds];
  uint8_t primer[kJpegPrimerBytes];  // A usual JPEG's headers, after zeros.
};

#endif  // HYBRIDWEBP_JPEG_MODEL_H_
