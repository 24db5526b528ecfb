// Quick looks at an 8-bit picture, to tell whether it was drawn.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_

#include "file/pixels.h"

enum { kPaletteColours = 256, kMostCountedColours = 4096 };

// Stops at `limit` + 1. `limit` is at most kMostCountedColours.
int HwCountColours(const HwPixels* pixels, int limit);

// Of the pixels that differ from both west and north, the share that end a
// short run of pixels which was seen before. Negative if memory runs out.
float HwRepeatedShare(const HwJob* job, const HwPixels* pixels);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_
