// Codes a tile of a drawn picture by the patterns that it has seen in it.
// docs/patterns.md specifies every step.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_PATTERNS_H_

#include "base/job.h"
#include "base/range.h"

enum { kOddsBits = 20 };  // Of a probability.

// A colour has a byte for each channel, from the lowest, in coding order.
typedef uint32_t HwColour;

// `step` is the pixel's own number of channels, which is 4 on a canvas.
HW_INLINE HwColour HwColourOf(const uint8_t* pixel, int step, int channels) {
  const HwColour alpha = channels % 2 ? 0 : pixel[step - 1];
  return channels < 3 ? pixel[0] | alpha << 8
                      : pixel[1] | pixel[0] << 8 | pixel[2] << 16 | alpha << 24;
}

// With red in the lowest byte.
HW_INLINE uint32_t HwRgbaOf(HwColour colour, int channels) {
  const uint32_t first = colour & 255, second = colour >> 8 & 255;
  const uint32_t rgba = channels < 3
                            ? first * 0x010101 | second << 24
                            : second | first << 8 | (colour & 0xffff0000);
  return channels % 2 ? rgba | 0xff000000 : rgba;
}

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
