// Decides which pixels of an image are copied.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_PARSE_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_PARSE_H_

#include "lossless/encoder/webp/codes.h"

// Makes the scheme's parse the cheapest at its groups' `prices`.
HwStatus HwParseImage(const HwWebpImage* image, const HwScheme* scheme,
                      const HwPrices* prices);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_PARSE_H_
