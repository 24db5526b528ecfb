// How much of an 8-bit picture's detail is new, and how much WebP could copy.
// A sample is too small to tell.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_NOVELTY_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_NOVELTY_H_

#include "base/pixels.h"

// Detail is the pixels that neither west, nor north, nor their gradient gives.
// One is a repeat if the last few changes in its row have come before, and wild
// if each of the three is far off in some channel. A pixel is crisp if it
// continues a clear edge exactly, which a camera's noise hardly allows.
typedef struct {
  float new_pixels;
  float repeats;      // Their share of the detail.
  float wild, crisp;  // Their shares of all pixels.
} HwNovelty;

// The picture is at least two pixels wide.
HwStatus HwMeasureNovelty(const HwJob* job, const HwPixels* pixels,
                          HwNovelty* novelty);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_NOVELTY_H_
