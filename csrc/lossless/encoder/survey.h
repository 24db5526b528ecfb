// Quick looks at an 8-bit picture, to tell whether it was drawn.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_

#include "file/pixels.h"

enum { kPaletteColours = 256 };

typedef enum { kPhoto, kDrawn, kUnsure } HwKind;

// Stops at `limit` + 1. `limit` is at most kPaletteColours.
int HwCountColours(const HwPixels* pixels, int limit);

// Tries both coders on a sample, and looks for the distant repeats that a
// sample would miss.
HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels, HwKind* kind);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_
