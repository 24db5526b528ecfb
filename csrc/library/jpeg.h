// Stored JPEG files, for the encoder and the Python package.

#ifndef HYBRIDWEBP_LIBRARY_JPEG_H_
#define HYBRIDWEBP_LIBRARY_JPEG_H_

#include "library/decoder.h"

// Fails if the decoder has no model, and none is built in.
HwStatus HwStartJpegJob(HwDecoder* decoder, const HwHeader* header, HwJob* job);

#endif  // HYBRIDWEBP_LIBRARY_JPEG_H_
