// Quick looks at an 8-bit picture, to tell which coders suit it.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_

#include "lossless/encoder/encoders.h"

enum { kPaletteColours = 256 };

// Stops at `limit` + 1. `limit` is at most kPaletteColours.
int HwCountColours(const HwPixels* pixels, int limit);

// Here the coders' tables alone may pass 16 bytes to a pixel.
HW_INLINE int HwIsSmall(const HwPixels* pixels) {
  return HwAreaOf(pixels) < 768 * 512;
}

typedef struct {
  int ways;  // A bit for each HwWay that may give the smallest payload.
  // The others follow in their order. WebP takes most memory and time, so it
  // goes first if a rival's payload would be large, and else last.
  HwWay first;
  float most_bytes;  // With a larger payload, the other ways get their turn.
  float least_by_graphs;  // With a smaller payload, graphs lose theirs.
  HwWebpPace pace;
} HwPlan;

// Tries each coder on a sample, and looks for the distant repeats that a sample
// would miss.
HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels, HwPlan* plan);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_SURVEY_H_
