// Codes a tile of a drawn picture by the patterns that it has seen in it.
// docs/patterns.md specifies every step.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_

#include "base/job.h"
#include "base/range.h"

enum { kOddsBits = 20 };  // Of a probability.

// A colour has a byte for each channel, from the lowest, in coding order.
typedef uint32_t HwColour;

typedef struct {
  const HwJob* job;
  int width, height, channels;
  HwRangeReader reader;
  // Unless NULL, gets each decision in place of the reader. `zero` is the
  // probability of a 0.
  void (*put)(void* writer, int zero, int bit);
  int (*gives_up)(void* writer);  // Is then asked after each row.
  void* writer;
} HwPatternTile;

// A tile's colours are in row order, after so many zeros, which stand for
// neighbours beyond it.
size_t HwPatternMargin(int width);
// A computed picture may have its patterns in how each colour differs from the
// plane through three neighbours. These turn one into the other.
void HwTakeDifferences(const HwPatternTile* tile, HwColour* colours);
void HwSumDifferences(const HwPatternTile* tile, HwColour* colours);
// Writes the colours, or reads them.
HwStatus HwCodePatterns(const HwPatternTile* tile, HwColour* colours);

#endif  // HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_
