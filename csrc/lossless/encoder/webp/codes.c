#include "lossless/encoder/webp/codes.h"

#include <string.h>

const int kHwCodeStarts[kCodes + 1] = {kGreens, kReds,      kBlues,
                                       kAlphas, kDistances, kAllSymbols};

HW_INLINE void Count(void* counts, int tile, int group, HwSymbol symbol) {
  (void)tile;
  ++((HwCounts*)counts)[group].of[symbol.number];
}

void HwCountGroups(const HwWebpImage* image, const HwScheme* scheme,
                   HwCounts counts[kMostGroups]) {
  memset(counts, 0, scheme->groups * sizeof(*counts));
  HwWalkImage(image, scheme, Count, counts);
}

void HwMakeCodes(const HwCounts* counts, int cache_bits, HwCodes* codes,
                 VP8LBitWriter* bits) {
  enum { kMostSymbols = kReds - kGreens };
  HuffmanTree tree[3 * kMostSymbols];
  HuffmanTreeToken tokens[kMostSymbols];
  uint8_t is_in_run[kMostSymbols];
  HwCounts smoothed = *counts;  // libwebp changes them.
  memset(codes, 0, sizeof(*codes));
  for (int i = 0; i < kCodes; ++i) {
    const int start = kHwCodeStarts[i];
    HuffmanTreeCode code = {
        i ? kHwCodeStarts[i + 1] - start : VP8LHistogramNumCodes(cache_bits),
        codes->lengths + start, codes->words + start};
    VP8LCreateHuffmanTree(smoothed.of + start, MAX_ALLOWED_CODE_LENGTH,
                          is_in_run, tree, &code);
    if (bits) StoreHuffmanCode(bits, tree, tokens, &code);
    ClearHuffmanTreeIfOnlyOneSymbol(&code);
  }
}

int HwWriteMap(const HwWebpImage* image, const HwScheme* scheme,
               VP8LBitWriter* bits) {
  enum { kLargestTileBits = MIN_HUFFMAN_BITS + (1 << NUM_HUFFMAN_BITS) - 1 };
  VP8LPutBits(bits, scheme->groups > 1, 1);
  if (scheme->groups == 1) return 1;
  uint32_t map[kMostTiles];
  for (int tile = 0; tile < scheme->tiles; ++tile)
    map[tile] = scheme->group_of[tile] << 8;
  int tile_bits, percent = 0;
  VP8LOptimizeSampling(map, image->width, image->height, scheme->tile_bits,
                       kLargestTileBits, &tile_bits);
  VP8LPutBits(bits, tile_bits - MIN_HUFFMAN_BITS, NUM_HUFFMAN_BITS);
  VP8LEncoder* encoder = image->encoder;
  return EncodeImageNoHuffman(bits, map, &encoder->hash_chain_, encoder->refs_,
                              VP8LSubSampleSize(image->width, tile_bits),
                              VP8LSubSampleSize(image->height, tile_bits),
                              encoder->config_->quality, 0, encoder->pic_, 0,
                              &percent);
}

static float Log2(uint32_t count) {
  return VP8LFastLog2(count) * (1.0f / (1 << LOG_2_PRECISION_BITS));
}

static void PriceCode(const uint32_t* counts, int size, float* prices) {
  enum { kTableEntryBits = 2 };
  uint32_t total = 0, rarest = 0;
  for (int s = 0; s < size; ++s) {
    total += counts[s];
    if (counts[s] && (!rarest || counts[s] < rarest)) rarest = counts[s];
  }
  // A new symbol also adds a bit to the rarest one's word.
  const float whole = Log2(total),
              novel = Log2(total + size) + kTableEntryBits + rarest;
  for (int s = 0; s < size; ++s) {
    prices[s] = counts[s] ? whole - Log2(counts[s]) : novel;
    // Only a code's one symbol can have a word of less than a bit.
    if (prices[s] < 1 && counts[s] < total) prices[s] = 1;
  }
}

void HwEstimatePrices(const HwCounts* counts, HwPrices* prices) {
  for (const int* start = kHwCodeStarts; *start < kAllSymbols; ++start)
    PriceCode(counts->of + *start, start[1] - *start, prices->of + *start);
}

int64_t HwRoughBits(const HwCounts* counts) {
  int64_t sum = 0;
  for (const int* start = kHwCodeStarts; *start < kAllSymbols; ++start)
    sum += VP8LBitsEntropy(counts->of + *start, start[1] - *start);
  return sum >> LOG_2_PRECISION_BITS;
}

int HwMostWastefulCode(const HwCounts* counts, int cache_bits) {
  HwCodes codes;
  HwMakeCodes(counts, cache_bits, &codes, NULL);
  int worst = 0;
  double most = 0;
  for (int i = 0; i < kCodes; ++i) {
    double waste = 0, total = 0;
    for (int s = kHwCodeStarts[i]; s < kHwCodeStarts[i + 1]; ++s) {
      total += counts->of[s];
      waste += (double)counts->of[s] * (codes.lengths[s] + Log2(counts->of[s]));
    }
    waste -= total * Log2(total);
    if (waste > most) most = waste, worst = i;
  }
  return worst;
}
