// Decisions whose odds are learned as the tile is coded.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_ODDS_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_ODDS_H_

#include <stdlib.h>

#include "lossless/patterns/patterns.h"

// A vote is what one circumstance adds to a decision's logit: in bits, with 24
// fraction bits. Its lowest byte instead counts how often it was surprised.
typedef uint32_t HwVote;

// The probability of a 1, over 2^32, where one circumstance is enough.
typedef struct {
  uint32_t chance;
  int count;
} HwTally;

enum { kLogits = 1024, kMostCount = 255 };
// An error that is too small to learn from, and one that is a surprise.
enum { kLeastError = 128, kSurprise = 24000 };
// What is decided, which sets how fast its votes move.
enum { kOffer, kCompletion, kChannelBit, kOfferInFrame, kQuestions };

typedef struct {
  HwPatternTile tile;
  int32_t chances[kLogits];  // Of a 1: 32 logits to a bit, from -16.
  int16_t rates[kQuestions][kMostCount + 1];
} HwOdds;

HW_INLINE int HwBitLength(unsigned value) { return HwLog2(2 * value + 1); }

HW_INLINE void HwStartOdds(HwOdds* odds) {
  static const int kRates[kQuestions][3] = {
      {17000, 7, 32}, {22000, 3, 40}, {26000, 12, 20}, {16000, 7, 28}};
  float ratio = 0x1.02cp-16f;
  for (int i = 0; i < kLogits; ++i, ratio *= 0x1.059b0ep0f) {
    odds->chances[i] = (1 << kOddsBits) * ratio / (1 + ratio);
  }
  for (int question = 0; question < kQuestions; ++question) {
    const int* terms = kRates[question];
    for (int count = 0; count <= kMostCount; ++count)
      odds->rates[question][count] = terms[0] / (terms[1] + count) + terms[2];
  }
}

HW_INLINE void HwStartTallies(void* tallies, size_t size) {
  for (size_t i = 0; i < size / sizeof(HwTally); ++i)
    ((HwTally*)tallies)[i] = (HwTally){.chance = 15u << 28};
}

HW_INLINE int HwDecide(HwPatternTile* tile, int chance, int bit) {
  const int zero = (1 << kOddsBits) - chance;
  if (!tile->put) return HwReadDecision(&tile->reader, zero, kOddsBits);
  tile->put(tile->writer, zero, bit);
  return bit;
}

HW_INLINE int HwDecideByTally(HwPatternTile* tile, HwTally* tally, int bit) {
  bit = HwDecide(tile, tally->chance >> (32 - kOddsBits) | 1, bit);
  tally->count += tally->count < 2 * kMostCount;
  const int shift = HwBitLength(tally->count);
  tally->chance += bit ? ~tally->chance >> shift : -(tally->chance >> shift);
  return bit;
}

// The votes add up, and each then moves against the error.
HW_INLINE int HwDecideByVotes(HwOdds* odds, int question, HwVote* const* votes,
                              int count, int bit) {
  int logit = 0;
  HW_UNROLLED for (int i = 0; i < count; ++i) logit += (int32_t)*votes[i] >> 8;
  const int chance =
      odds->chances[HwClamp((logit >> 11) + kLogits / 2, 0, kLogits - 1)];
  bit = HwDecide(&odds->tile, chance, bit);
  const int error = ((bit << kOddsBits) - chance) >> 4;
  if (abs(error) < kLeastError) return bit;
  const int is_surprise = abs(error) > kSurprise;
  HW_UNROLLED for (int i = 0; i < count; ++i) {
    const int surprises = *votes[i] & kMostCount;
    *votes[i] += (error * odds->rates[question][surprises] >> 4 & ~kMostCount) +
                 (is_surprise & (surprises < kMostCount));
  }
  return bit;
}

#define HW_DECIDE(odds, question, votes, bit) \
  HwDecideByVotes(odds, question, votes, sizeof(votes) / sizeof(*(votes)), bit)

#endif  // HYBRIDWEBP_LOSSLESS_PATTERNS_ODDS_H_
