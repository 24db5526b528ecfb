// Looks for the scheme that codes an image in the fewest bits.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SEARCH_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SEARCH_H_

#include "lossless/encoder/webp/scheme.h"

typedef struct {
  HwScheme scheme;
  int64_t bits;
} HwResult;

// Each kind of improvement gets at most so many `rounds`. With none, the result
// is a quick estimate, as it is where that is far over a `size_to_beat`.
HwStatus HwSearchSchemes(const HwWebpImage* image, int rounds,
                         size_t size_to_beat, HwResult* best);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SEARCH_H_
