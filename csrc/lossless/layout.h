// What encoder and decoder both know of a picture before its samples are coded.

#ifndef HYBRIDWEBP_LOSSLESS_LAYOUT_H_
#define HYBRIDWEBP_LOSSLESS_LAYOUT_H_

#include "base/pixels.h"

enum { kMaxChannels = 4 };
// The payload's first bit, and after a 1 its second.
enum { kCoderGraphs, kCoderPatterns = 2, kCoderWebp };
// The order of the Exp-Golomb code for the length of a stream.
enum { kStreamSizeOrder = 9 };
enum { kWebpMaxSide = 16383, kLargestPatternTile = 1 << 24 };

// How samples of fewer bits were stretched to 16.
enum { kStretchShift, kStretchRepeat, kStretchRound, kStretchFloor };
enum { kStretchKindBits = 2, kStretchShiftBits = 4, kMostStretch = 8 };

typedef struct {
  int x, y, width, height;
} HwRectangle;

// Tiles of nearly equal size, which are coded independently.
typedef struct {
  int width, height;
  int columns, rows;
} HwGrid;

HwGrid HwGraphGrid(int width, int height);
HwGrid HwWebpGrid(int width, int height, int rows);
HwRectangle HwGridTile(const HwGrid* grid, int tile);

// Which of a pixel's channels is the `index`th to be coded: green comes first.
HW_INLINE int HwChannelInOrder(int channels, int index) {
  return channels >= 3 && index < 2 ? 1 - index : index;
}

HW_INLINE int HwIsAlpha(int channels, int channel) {
  return channels % 2 == 0 && channel == channels - 1;
}

HW_INLINE int HwChannelAt(const HwPixels* pixels, int x, int y, int channel) {
  const void* row = HwRowOf(pixels, y);
  const int at = x * pixels->channels + channel;
  return pixels->depth == 8 ? ((const uint8_t*)row)[at]
                            : ((const uint16_t*)row)[at];
}

// Where a pixel has one of the `channels` that are coded, which are two fewer
// than its own if the colours are all grey.
HW_INLINE int HwSourceOf(const HwPixels* pixels, int channels, int channel) {
  return HwIsAlpha(channels, channel) ? pixels->channels - 1 : channel;
}

// The 16-bit sample for a value of 16 - `shift` bits.
int HwStretch(int value, int kind, int shift);

// `pixels` has `channels` itself, or is a canvas that was decoded from so many.
uint32_t HwChecksumPixels(const HwPixels* pixels, int channels);

#endif  // HYBRIDWEBP_LOSSLESS_LAYOUT_H_
