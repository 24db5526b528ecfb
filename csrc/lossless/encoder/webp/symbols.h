// The symbols of WebP's lossless format (RFC 9649).

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SYMBOLS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SYMBOLS_H_

#include "base/common.h"
#include "lossless/encoder/webp/hooks.h"
#include "src/dsp/lossless_common.h"
#include "src/utils/color_cache_utils.h"

// Where each kind starts, in one numbering. The first three share a code.
enum {
  kGreens,
  kLengths = kGreens + NUM_LITERAL_CODES,
  kCached = kLengths + NUM_LENGTH_CODES,
  kReds = kCached + (1 << MAX_COLOR_CACHE_BITS),
  kBlues = kReds + NUM_LITERAL_CODES,
  kAlphas = kBlues + NUM_LITERAL_CODES,
  kDistances = kAlphas + NUM_LITERAL_CODES,
  kAllSymbols = kDistances + NUM_DISTANCE_CODES
};

typedef struct {
  int bits;
  uint32_t colours[1 << MAX_COLOR_CACHE_BITS];
} HwCache;

typedef struct {
  int number;
  int extra_bits, extra;  // What follows it as it is.
} HwSymbol;

// A length, or the code for a distance.
HW_INLINE HwSymbol HwPrefixed(int kind, int value) {
  HwSymbol symbol;
  VP8LPrefixEncode(value, &symbol.number, &symbol.extra_bits, &symbol.extra);
  symbol.number += kind;
  return symbol;
}

HW_INLINE HwSymbol HwDistanceSymbol(int width, int distance) {
  return HwPrefixed(kDistances, VP8LDistanceToPlaneCode(width, distance));
}

// Puts a colour in the cache. Returns its slot if it was there, and else -1.
HW_INLINE int HwRemember(HwCache* cache, uint32_t colour) {
  if (!cache->bits) return -1;
  const int slot = VP8LHashPix(colour, 32 - cache->bits);
  const int was_there = cache->colours[slot] == colour;
  cache->colours[slot] = colour;
  return was_there ? slot : -1;
}

typedef void (*HwVisit)(void* visitor, int tile, int group, HwSymbol symbol);

HW_INLINE void HwVisitColour(HwCache* cache, uint32_t colour, int tile,
                             int group, HwVisit visit, void* visitor) {
  const int slot = HwRemember(cache, colour);
  if (slot >= 0) {
    visit(visitor, tile, group, (HwSymbol){.number = kCached + slot});
    return;
  }
  const int numbers[] = {kGreens + (colour >> 8 & 255),
                         kReds + (colour >> 16 & 255), kBlues + (colour & 255),
                         kAlphas + (colour >> 24)};
  HW_UNROLLED for (int i = 0; i < 4; ++i)
      visit(visitor, tile, group, (HwSymbol){.number = numbers[i]});
}

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SYMBOLS_H_
