// Codes a tile of a drawn picture by the patterns that it has seen in it.
// docs/patterns.md specifies every step.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_

#include "file/range.h"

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
  void* writer;
} HwPatternTile;

// Room for the tile's colours in row order, or NULL.
HwColour* HwAllocateColours(const HwPatternTile* tile);
void HwFreeColours(const HwPatternTile* tile, HwColour* colours);
// Writes the colours, or reads them.
HwStatus HwCodePatterns(const HwPatternTile* tile, HwColour* colours);

#endif  // HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_
