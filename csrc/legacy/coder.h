// Adaptive binary decisions on libwebp's boolean coder.
//
// Each function reads, writes or prices its value, as `action` says, and
// returns it. `action` is always a constant, so only one branch is compiled.

#ifndef HYBRIDWEBP_LEGACY_CODER_H_
#define HYBRIDWEBP_LEGACY_CODER_H_

#include "legacy/log.h"
#include "legacy/tile.h"
#include "src/utils/bit_reader_inl_utils.h"
#include "src/utils/bit_writer_utils.h"

enum { kAdaptation = 6 };  // A probability moves by 2^-6 of its error.

typedef enum { kRead, kWrite, kPrice } HwAction;

typedef struct {
  HwGraphTile* tile;
  VP8BitReader reader;
  VP8BitWriter writer;
  HwLegacyLog* log;          // For kWrite, or NULL.
  const float (*prices)[2];  // For kPrice: bits, by probability and value.
  float price;
} HwCoder;

// `probability` is that of a 0, over 256.
HW_INLINE int HwCodeBit(HwAction action, HwCoder* coder, int probability,
                        int bit) {
  if (action == kRead) return VP8GetBit(&coder->reader, probability, "");
  if (action == kWrite) return VP8PutBit(&coder->writer, bit, probability);
  coder->price += coder->prices[probability][bit];
  return bit;
}

HW_INLINE int HwCodeLiteral(HwAction action, HwCoder* coder, int bits,
                            int value) {
  int result = 0;
  while (bits-- > 0) {
    result = 2 * result + HwCodeBit(action, coder, 128, value >> bits & 1);
  }
  return result;
}

HW_INLINE int HwCodeSign(HwAction action, HwCoder* coder, int magnitude,
                         int value) {
  if (action == kRead) return VP8GetSigned(&coder->reader, magnitude, "");
  HwCodeBit(action, coder, 128, value < 0);
  return value;
}

// `state` is the probability of a 0, over 2^15.
HW_INLINE int HwCodeAdaptive(HwAction action, HwCoder* coder, int16_t* state,
                             int bit) {
  bit = HwCodeBit(action, coder, *state >> 7, bit);
  if (action == kPrice) return bit;
  if (action == kWrite && coder->log) {
    HwLegacyLogAdaptive(coder->log, coder->tile->probabilities, state, bit);
  }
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
  return tile->model->tables->squash[HwClamp(index, 0, kSquashSteps - 1)];
}

HW_INLINE int HwCodeNode(HwAction action, HwCoder* coder,
                         const HwSideContext* context, int node, int bit) {
  const int probability = HwNodeProbability(coder->tile, context, node);
  bit = HwCodeBit(action, coder, probability, bit);
  if (action == kPrice) return bit;
  if (action == kWrite && coder->log) {
    HwLegacyLogNode(coder->log, coder->tile->probabilities, context, node, bit);
  }
  // One step down the gradient of the bit's price.
  const int error = (bit ? 0 : 256) - probability;
  const int change = (3 * error + 16) >> 5;
  HW_UNROLLED for (int f = 0; f < kFeatures; ++f) context->rows[f][node] +=
      change;
  return bit;
}

// A value below `count`, a power of two, down a tree of count - 1 nodes.
HW_INLINE int HwCodeTree(HwAction action, HwCoder* coder,
                         const HwSideContext* context, int first_node,
                         int count, int value) {
  int at = 1;
  for (int bit = count / 2; bit > 0; bit /= 2) {
    at = 2 * at + HwCodeNode(action, coder, context, first_node + at - 1,
                             (value & bit) != 0);
  }
  return at - count;
}

// Exp-Golomb with an adaptive prefix of at most `max_bits` ones.
HW_INLINE int HwCodeGolomb(HwAction action, HwCoder* coder, int code,
                           int max_bits, int value) {
  int16_t* states = coder->tile->probabilities->golomb[code];
  int bits = 0;
  while (bits < max_bits &&
         HwCodeAdaptive(action, coder, states + bits, value + 1 >= 2 << bits)) {
    ++bits;
  }
  return (1 << bits) - 1 + HwCodeLiteral(action, coder, bits, value + 1);
}

#endif  // HYBRIDWEBP_LEGACY_CODER_H_
