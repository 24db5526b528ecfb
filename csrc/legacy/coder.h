// Adaptive binary decisions, read with libwebp's boolean coder.

#ifndef HYBRIDWEBP_LEGACY_CODER_H_
#define HYBRIDWEBP_LEGACY_CODER_H_

#include "legacy/tile.h"
#include "src/utils/bit_reader_inl_utils.h"

enum { kAdaptation = 6 };  // A probability moves by 2^-6 of its error.

typedef struct {
  HwGraphTile* tile;
  VP8BitReader reader;
} HwCoder;

// `probability` is that of a 0, over 256.
HW_INLINE int HwReadBit(HwCoder* coder, int probability) {
  return VP8GetBit(&coder->reader, probability, "");
}

HW_INLINE int HwReadLiteral(HwCoder* coder, int bits) {
  int result = 0;
  while (bits-- > 0) result = 2 * result + HwReadBit(coder, 128);
  return result;
}

HW_INLINE int HwReadSign(HwCoder* coder, int magnitude) {
  return magnitude ? VP8GetSigned(&coder->reader, magnitude, "") : 0;
}

// `state` is the probability of a 0, over 2^15.
HW_INLINE int HwReadAdaptive(HwCoder* coder, int16_t* state) {
  const int bit = HwReadBit(coder, *state >> 7);
  if (bit) {
    *state -= *state >> kAdaptation;
  } else {
    *state += (INT16_MAX - *state) >> kAdaptation;
  }
  return bit;
}

HW_INLINE int HwNodeProbability(const HwGraphTile* tile,
                                const HwSideContext* context, int node) {
  int logit = 0;
  HW_UNROLLED for (int f = 0; f < kFeatures; ++f) logit +=
      context->rows[f][node];
  const int index = (logit >> (kLogitBits - 4)) + kSquashSteps / 2;
  return tile->model->tables.squash[HwClamp(index, 0, kSquashSteps - 1)];
}

HW_INLINE int HwReadNode(HwCoder* coder, const HwSideContext* context,
                         int node) {
  const int probability = HwNodeProbability(coder->tile, context, node);
  const int bit = HwReadBit(coder, probability);
  // One step down the gradient of the bit's price.
  const int error = (bit ? 0 : 256) - probability;
  const int change = (3 * error + 16) >> 5;
  HW_UNROLLED for (int f = 0; f < kFeatures; ++f) context->rows[f][node] +=
      change;
  return bit;
}

// A value below `count`, a power of two, down a tree of count - 1 nodes.
HW_INLINE int HwReadTree(HwCoder* coder, const HwSideContext* context,
                         int first_node, int count) {
  int at = 1;
  while (at < count)
    at = 2 * at + HwReadNode(coder, context, first_node + at - 1);
  return at - count;
}

// Exp-Golomb with an adaptive prefix of at most `max_bits` ones.
HW_INLINE int HwReadGolomb(HwCoder* coder, int code, int max_bits) {
  int16_t* states = coder->tile->probabilities->golomb[code];
  int bits = 0;
  while (bits < max_bits && HwReadAdaptive(coder, states + bits)) ++bits;
  return (1 << bits) - 1 + HwReadLiteral(coder, bits);
}

#endif  // HYBRIDWEBP_LEGACY_CODER_H_
