// From how often symbols come to their Huffman codes, and to what they cost.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_CODES_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_CODES_H_

#include "lossless/encoder/webp/scheme.h"

enum { kMostGroups = 32, kCodes = HUFFMAN_CODES_PER_META_CODE };

// The first symbol of each code, and the end of the last.
extern const int kHwCodeStarts[kCodes + 1];

typedef struct {
  uint32_t of[kAllSymbols];
} HwCounts;

typedef struct {
  float of[kAllSymbols];  // In bits.
} HwPrices;

typedef struct {
  uint8_t lengths[kAllSymbols];
  uint16_t words[kAllSymbols];
} HwCodes;

void HwCountGroups(const HwWebpImage* image, const HwScheme* scheme,
                   HwCounts counts[kMostGroups]);
// Makes a group's codes, and writes their tables unless `bits` is NULL.
void HwMakeCodes(const HwCounts* counts, int cache_bits, HwCodes* codes,
                 VP8LBitWriter* bits);
// Writes each tile's group. Returns 0 after a failure.
int HwWriteMap(const HwWebpImage* image, const HwScheme* scheme,
               VP8LBitWriter* bits);

// What one more of each symbol would cost, without its extra bits.
void HwEstimatePrices(const HwCounts* counts, HwPrices* prices);
// Quickly, without tables or extra bits.
int64_t HwRoughBits(const HwCounts* counts);
// The code that loses most by having words of whole bits.
int HwMostWastefulCode(const HwCounts* counts, int cache_bits);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_CODES_H_
