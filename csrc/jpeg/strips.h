// A strip is some rows of MCUs, which are coded independently of the others.

#ifndef HYBRIDWEBP_JPEG_STRIPS_H_
#define HYBRIDWEBP_JPEG_STRIPS_H_

#include "jpeg/model.h"
#include "jpeg/wave.h"

enum { kMostStrips = 64 };

// Codes each of its components in turn.
HwStatus HwCodeStrip(const HwJob* job, const HwJpegFrame* frame, int strip,
                     int strips, HwLaneCoder* coder);

#endif  // HYBRIDWEBP_JPEG_STRIPS_H_
