// Adaptive binary decisions on libwebp's boolean coder.
//
// Each function reads, writes or prices its value, as `action` says, and
// returns it. `action` is always a constant, so only one branch is compiled.

#ifndef HYBRIDWEBP_GRAPH_CODER_H_
#define HYBRIDWEBP_GRAPH_CODER_H_

#include "graph/block.h"
#include "src/utils/bit_reader_inl_utils.h"

typedef enum { kRead, kWrite, kPrice } HwAction;

enum { kRecentPairs = 8 };
enum { kVectorList = kGroups, kLists };    // After each group's solid colours.
enum { kPhotoRate = 4, kDrawnRate = 16 };  // How fast a bias moves, over 16.
enum { kBiasShift = 5 };  // A bias has this many more bits than a logit.

typedef struct {
  HwPair pairs[kLists][kRecentPairs];
} HwRecent;

// Every `lanes`-th row of superblocks shares one stream, and what adapts in it.
// A probability is that of a 0, over 2^15.
typedef struct {
  HwRecent recent;
  int16_t biases[2][kGroups][kFamilies][kOutputs];  // By `drawn`.
  int16_t drawn[3];
  int16_t level_changes[2][8];
  int16_t ranks[kLists][kRecentPairs];
  int16_t components[2][kGolombBins];
  int16_t escapes[kEscapeClasses][kGolombBins];
  int16_t levels[kSets][kBands][kClasses][2][kBins];
} HwLane;

void HwStartLane(const HwModel* model, HwLane* lane);

typedef struct HwCoder HwCoder;
struct HwCoder {
  const HwWalk* walk;
  HwLane* lane;
  VP8BitReader reader;
  // For kWrite. It is a pointer so that a decoder links without a writer.
  void (*put)(HwCoder* coder, int bit, int probability);
  uint64_t nodes[2];         // Those that were written as 0, and as 1.
  const float (*prices)[2];  // For kPrice: bits, by probability and value.
  float price;
};

// VP8GetBit without a branch, for bits on which no branch follows.
HW_INLINE int HwReadEvenly(VP8BitReader* reader, int probability) {
  if (reader->bits_ < 0) VP8LoadNewBytes(reader);
  const uint32_t split = (reader->range_ * probability >> 8) + 1;
  const int bit = (uint32_t)(reader->value_ >> reader->bits_) >= split;
  const uint32_t range = split + ((reader->range_ + 1 - 2 * split) & -bit);
  const int shift = 7 - HwLog2(range);
  reader->value_ -= (bit_t)(split & -bit) << reader->bits_;
  reader->range_ = (range << shift) - 1;
  reader->bits_ -= shift;
  return bit;
}

// `probability` is that of a 0, over 256.
HW_INLINE int HwCodeBit(HwAction action, HwCoder* coder, int probability,
                        int bit) {
  if (action == kRead) return VP8GetBit(&coder->reader, probability, "");
  if (action == kWrite) coder->put(coder, bit, probability);
  if (action == kPrice) coder->price += coder->prices[probability][bit];
  return bit;
}

HW_INLINE int HwCodeLiteral(HwAction action, HwCoder* coder, int bits,
                            int value) {
  int result = 0;
  while (bits-- > 0)
    result = 2 * result + HwCodeBit(action, coder, 128, value >> bits & 1);
  return result;
}

HW_INLINE int HwCodeSign(HwAction action, HwCoder* coder, int magnitude,
                         int value) {
  if (action == kRead) return VP8GetSigned(&coder->reader, magnitude, "");
  HwCodeBit(action, coder, 128, value < 0);
  return value;
}

HW_INLINE int HwCodeAdaptive(HwAction action, HwCoder* coder, int16_t* state,
                             int shift, int bit) {
  bit = HwCodeBit(action, coder, *state >> 7, bit);
  if (action == kPrice) return bit;
  *state += bit ? -(*state >> shift) : (INT16_MAX - *state) >> shift;
  return bit;
}

// For probabilities that start untrained.
HW_INLINE int HwCodeQuickly(HwAction action, HwCoder* coder, int16_t* state,
                            int bit) {
  return HwCodeAdaptive(action, coder, state, 4, bit);
}

// At most `limit` ones. Those past the last state share it.
HW_INLINE int HwCodeUnary(HwAction action, HwCoder* coder, int16_t* states,
                          int count, int limit, int value) {
  int ones = 0;
  while (ones < limit &&
         HwCodeQuickly(action, coder, states + HwMin(ones, count - 1),
                       value > ones))
    ++ones;
  return ones;
}

// Exp-Golomb with an adaptive prefix of at most `max_bits` ones.
HW_INLINE int HwCodeGolomb(HwAction action, HwCoder* coder, int16_t* states,
                           int shift, int max_bits, int value) {
  int bits = 0;
  while (bits < max_bits && HwCodeAdaptive(action, coder, states + bits, shift,
                                           value + 1 >= 2 << bits))
    ++bits;
  return (1 << bits) - 1 + HwCodeLiteral(action, coder, bits, value + 1);
}

HW_INLINE int HwSquash(const HwModel* model, int logit) {
  const int index = (logit >> (kUnitBits - 4)) + kSquashSteps / 2;
  return model->tables.squash[HwClamp(index, 0, kSquashSteps - 1)];
}

HW_INLINE int16_t* HwBiasesOf(const HwCoder* coder, const HwSite* site) {
  return coder->lane
      ->biases[coder->walk->drawn][site->area.group][site->family];
}

// The network's logit, and a bias that follows what the network gets wrong.
HW_INLINE int HwCodeNode(HwAction action, HwCoder* coder, const HwSite* site,
                         int node, int bit) {
  int16_t* bias = HwBiasesOf(coder, site) + node;
  const int probability = HwSquash(coder->walk->frame->model,
                                   site->logits[node] + (*bias >> kBiasShift));
  bit = action == kRead ? HwReadEvenly(&coder->reader, probability)
                        : HwCodeBit(action, coder, probability, bit);
  if (action == kPrice) return bit;
  if (action == kWrite) coder->nodes[bit] |= UINT64_C(1) << node;
  const int error = 256 - 256 * bit - probability;
  *bias = HwClamp(
      *bias +
          ((error * (coder->walk->drawn ? kDrawnRate : kPhotoRate) + 8) >> 4),
      INT16_MIN, INT16_MAX);
  return bit;
}

// A value below `count`, a power of two, down a tree of count - 1 nodes.
HW_INLINE int HwCodeTree(HwAction action, HwCoder* coder, const HwSite* site,
                         int first_node, int count, int value) {
  int at = 1;
  for (int bit = count / 2; bit > 0; bit /= 2) {
    at = 2 * at + HwCodeNode(action, coder, site, first_node + at - 1,
                             (value & bit) != 0);
  }
  return at - count;
}

#endif  // HYBRIDWEBP_GRAPH_CODER_H_
