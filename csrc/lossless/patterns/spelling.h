// Spells out a colour that no pattern foresaw, a channel at a time.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_SPELLING_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_SPELLING_H_

#include "lossless/patterns/odds.h"

enum { kFullLikeness = 10, kShapes = 64, kHistories = 64 };
enum { kMostRefused = 24 };
enum { kBuckets = 32, kBucketReach = 2048 };
enum { kPrefixBits = 14, kColourVoteBits = 12 };

// A pixel in work, and what has been found out about it.
typedef struct {
  const HwColour* at;
  HwColour wanted;  // By an encoder.
  ptrdiff_t up;     // To the pixel above.
  ptrdiff_t back;   // To the match: an earlier pixel in like surroundings.
  int likeness;     // Of those surroundings.
  int shape;        // Which neighbours are equal.
  int history;      // How three neighbours were found.
  // Only in a frame: twice the level to expect of each channel, and how far
  // three neighbours were from their own guesses.
  const int* guess;
  int misses;
  int refusals;
  HwColour refused[kMostRefused];
} HwPixel;

// A tree has a vote for each node on the way down to a byte.
enum { kTreeNodes = 256 };

typedef struct {
  uint8_t buckets[2 * kBucketReach];
  HwColour completions[1 << kPrefixBits][2];  // The latest first.
  struct {
    HwVote by_history[3][3][kHistories];
    HwVote by_hue[3][kBuckets][kBuckets];
    HwVote by_colour[1 << kColourVoteBits];
  } completing;
  struct {
    HwVote by_median[8][kBuckets], by_slope[8][kBuckets];
    HwVote by_match[kFullLikeness + 1][kBuckets];
    HwVote by_neighbours[kBuckets][kBuckets];
  } splitting[2];  // The first channel, and the others.
  HwVote by_channel[4][kTreeNodes];
  // A small tile visits few nodes of these trees, so there they overlap.
  int tree_spacing;
  HwVote* trees;
} HwSpeller;

// The bytes of the trees, whose spacing is halved so many times.
size_t HwSpellerRoom(int halvings);
// The speller and its room must be all zeros.
void HwStartSpeller(HwSpeller* speller, int halvings, void* room);
// Returns the pixel's colour, and says whether that was completed from its
// first channels.
HwColour HwSpell(HwOdds* odds, HwSpeller* speller, HwPixel* pixel,
                 int* is_completed);

HW_INLINE uint32_t HwHash(uint32_t hash, uint32_t value) {
  hash = (hash + value + 1) * 0x9e3779b1;
  return hash ^ hash >> 15;
}

// a + b - c in each byte.
HW_INLINE HwColour HwContinued(HwColour a, HwColour b, HwColour c) {
  const uint32_t even = 0x00ff00ff, odd = ~even;
  return (((a & even) + (b & even) + 0x01000100 - (c & even)) & even) |
         (((a & odd) + (b & odd) + 0x00010000 - (c & odd)) & odd);
}

#endif  // HYBRIDWEBP_LOSSLESS_PATTERNS_SPELLING_H_
