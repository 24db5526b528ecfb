// Where patches/ joins libwebp's lossless encoder to ours.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_HOOKS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_HOOKS_H_

#include "base/pages.h"
#include "src/enc/vp8li_enc.h"
#include "src/utils/huffman_encode_utils.h"

// libwebp has made its own copy of the pixels, for the last time.
void HwHookDropPicture(const WebPPicture* picture);
// Whether the next function codes this picture's transformed image.
int HwHookTakesOver(const VP8LEncoder* encoder);
// Returns 0 after a failure.
int HwHookEncodeImage(VP8LEncoder* encoder, VP8LBitWriter* bits);

// A power of two, for finding the matches in an image of so many pixels.
int HwHookHashSize(const WebPPicture* picture, int area);
// A mask would drop the highest bits, and alpha reaches no others.
static inline uint32_t HwHookFoldHash(uint32_t hash, uint32_t size) {
  return (hash ^ hash >> __builtin_ctz(size)) & (size - 1);
}

// libwebp's parse prices no pixel more than two longest copies ahead, so a ring
// gives the same path as a cost for every pixel would.
enum { kHookCostSlots = 4 << MAX_LENGTH_BITS };
static inline int HwHookCostSlot(int pixel) {
  return pixel & (kHookCostSlots - 1);
}

// These are libwebp's, which it declares in no header.
int VP8LDistanceToPlaneCode(int width, int distance);
void StoreHuffmanCode(VP8LBitWriter* bits, HuffmanTree* scratch,
                      HuffmanTreeToken* tokens, const HuffmanTreeCode* code);
void ClearHuffmanTreeIfOnlyOneSymbol(HuffmanTreeCode* code);
int EncodeImageNoHuffman(VP8LBitWriter* bits, const uint32_t* argb,
                         VP8LHashChain* chain, VP8LBackwardRefs* references,
                         int width, int height, int quality, int low_effort,
                         const WebPPicture* picture, int percent_range,
                         int* percent);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_HOOKS_H_
