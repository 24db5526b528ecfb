// Adaptive decisions and symbols in a range code.
//
// Each function reads, writes or prices its value, as `action` says, and
// returns it. `action` is always a constant, so only one branch is compiled.

#ifndef HYBRIDWEBP_LOSSY_CODER_H_
#define HYBRIDWEBP_LOSSY_CODER_H_

#include "base/range.h"
#include "lossy/block.h"

typedef enum { kRead, kWrite, kPrice } HwAction;

enum { kRecentPairs = 8 };
enum { kVectorList = kGroups, kLists };    // After each group's solid colours.
enum { kPhotoRate = 4, kDrawnRate = 16 };  // How fast a bias moves, over 16.
enum { kBiasShift = 5 };  // A bias has this many more bits than a logit.

typedef struct {
  HwPair pairs[kLists][kRecentPairs];
} HwRecent;

// Every `strands`-th row of superblocks shares one stream, and what adapts in
// it. A probability is that of a 0, over 2^15.
typedef struct {
  HwRecent recent;
  int16_t biases[3][kGroups][kFamilies]
                [kOutputs];  // By `drawn`, and for motion.
  int16_t drawn[3];
  int16_t level_changes[2][8];
  int16_t ranks[kLists][kRecentPairs];
  int16_t components[2][kGolombBins];
  // By distance, for the first side or the second, and for each part.
  int16_t steerings[3][kSides][3][kGolombBins];
  HwValueContexts values;
} HwStrand;

void HwStartStrand(const HwModel* model, HwStrand* strand);

// A unit of the code is half of a probability's, so that a sign can share it.
enum { kCodeBits = kShareBits + 1, kEven = 1 << (kShareBits - 1) };
enum { kPriceShift = 7 };  // Prices are by the highest bits of a probability.

struct HwRangeWriter;
typedef struct {
  const HwWalk* walk;
  HwStrand* strand;
  HwRangeReader reader;
  // For kWrite. It is a pointer so that a decoder links without a writer.
  void (*put)(struct HwRangeWriter* writer, int start, int end);
  struct HwRangeWriter* writer;
  uint64_t nodes[2][2];      // By `is_moving`, those written as 0, and as 1.
  const float (*prices)[2];  // For kPrice: bits, by probability and value.
  float price;
} HwCoder;

HW_INLINE int HwCodeBit(HwAction action, HwCoder* coder, int probability,
                        int bit) {
  const int middle = 2 * probability;
  if (action == kRead) return HwReadDecision(&coder->reader, middle, kCodeBits);
  if (action == kWrite)
    coder->put(coder->writer, bit ? middle : 0, bit ? 1 << kCodeBits : middle);
  if (action == kPrice)
    coder->price += coder->prices[probability >> kPriceShift][bit];
  return bit;
}

// For kRead and kWrite. Unless `negative` is NULL, any symbol but 0 has a sign,
// which picks a half of its share.
HW_INLINE int HwCodeSymbol(HwAction action, HwCoder* coder, HwShares* shares,
                           int shift, int symbol, int* negative) {
  const int16_t* starts = shares->starts;
  const uint64_t unit = coder->reader.range >> kCodeBits << 1;
  if (action == kRead) {
    symbol = 0;
    HW_UNROLLED for (int s = 1; s < kSymbols; ++s) symbol +=
        coder->reader.offset >= unit * (uint16_t)starts[s];
  }
  const int start = starts[symbol], share = starts[symbol + 1] - start;
  const int halves = negative && symbol > 0;
  if (action == kRead) {
    const uint64_t length = unit * share >> halves, low = unit * start;
    const int upper = negative && coder->reader.offset - low >= length;
    if (negative) *negative = upper;
    HwPassShare(&coder->reader, low + (length & -(uint64_t)upper), length);
  } else {
    const int low = 2 * start + (halves && *negative ? share : 0);
    coder->put(coder->writer, low, low + (2 * share >> halves));
  }
  HwAdapt(shares, symbol, shift);
  return symbol;
}

HW_INLINE int HwCodeLiteral(HwAction action, HwCoder* coder, int bits,
                            int value) {
  int result = 0;
  while (bits-- > 0)
    result = 2 * result + HwCodeBit(action, coder, kEven, value >> bits & 1);
  return result;
}

HW_INLINE int HwCodeSign(HwAction action, HwCoder* coder, int magnitude,
                         int value) {
  return HwCodeBit(action, coder, kEven, value < 0) ? -magnitude : magnitude;
}

HW_INLINE int HwCodeAdaptive(HwAction action, HwCoder* coder, int16_t* state,
                             int shift, int bit) {
  bit = HwCodeBit(action, coder, *state, bit);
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
  return model->squash[HwClamp(index, 0, kSquashSteps - 1)];
}

HW_INLINE int16_t* HwBiasesOf(const HwCoder* coder, const HwSite* site) {
  return coder->strand->biases[site->is_moving ? 2 : coder->walk->drawn]
                              [site->area.group][site->family];
}

// The network's logit, and a bias that follows what the network gets wrong.
HW_INLINE int HwProbabilityOf(const HwCoder* coder, const HwSite* site,
                              int node) {
  return HwSquash(coder->walk->frame->model,
                  site->inference.logits[node] +
                      (HwBiasesOf(coder, site)[node] >> kBiasShift));
}

// A node whose probability has been looked up already.
HW_INLINE int HwCodeForeseen(HwAction action, HwCoder* coder,
                             const HwSite* site, int node, int probability,
                             int bit) {
  bit = HwCodeBit(action, coder, probability, bit);
  if (action == kPrice) return bit;
  if (action == kWrite)
    coder->nodes[site->is_moving][bit] |= UINT64_C(1) << node;
  const int error = (!bit << kShareBits) - probability;
  const int rate = coder->walk->drawn ? kDrawnRate : kPhotoRate;
  int16_t* bias = HwBiasesOf(coder, site) + node;
  *bias = HwClamp(*bias + ((error * rate + 1024) >> 11), INT16_MIN, INT16_MAX);
  return bit;
}

HW_INLINE int HwCodeNode(HwAction action, HwCoder* coder, const HwSite* site,
                         int node, int bit) {
  return HwCodeForeseen(action, coder, site, node,
                        HwProbabilityOf(coder, site, node), bit);
}

// A value below `count`, a power of two, down a tree of count - 1 nodes.
HW_INLINE int HwCodeTree(HwAction action, HwCoder* coder, const HwSite* site,
                         int first_node, int count, int value) {
  const int before = first_node - 1;
  int at = 1, probability = HwProbabilityOf(coder, site, first_node);
  for (int place = count / 2; place > 1; place /= 2) {
    // A reader looks up both children while it waits for the bit.
    const int given = action != kRead && value & place;
    const int left = HwProbabilityOf(coder, site, before + 2 * at + given);
    const int right = action == kRead
                          ? HwProbabilityOf(coder, site, before + 2 * at + 1)
                          : left;
    const int bit =
        HwCodeForeseen(action, coder, site, before + at, probability, given);
    probability = left + ((right - left) & -bit);
    at = 2 * at + bit;
  }
  return 2 * at - count +
         HwCodeForeseen(action, coder, site, before + at, probability,
                        value & 1);
}

#endif  // HYBRIDWEBP_LOSSY_CODER_H_
