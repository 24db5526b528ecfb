#include "lossless/layout.h"

#include "base/checksum.h"

// A tile's memory grows with its width, and what it costs to start learning
// afresh shrinks with its area. From kSharedArea on, two threads have work.
enum { kTileWidth = 768, kTileArea = 1 << 18, kSharedArea = 1 << 17 };

HwGrid HwGraphGrid(int width, int height) {
  const int columns = (width - 1) / kTileWidth + 1;
  const int area = ((width - 1) / columns + 1) * height;
  int rows = (area - 1) / kTileArea + 1;
  if (columns * rows % 2 && area >= kSharedArea) ++rows;
  return (HwGrid){width, height, columns, rows};
}

HwGrid HwWebpGrid(int width, int height, int rows) {
  return (HwGrid){width, height, (width - 1) / kWebpMaxSide + 1, rows};
}

static int Cut(int length, int parts, int index) {
  return (int)((int64_t)length * index / parts);
}

HwRectangle HwGridTile(const HwGrid* grid, int tile) {
  const int column = tile % grid->columns, row = tile / grid->columns;
  const int x = Cut(grid->width, grid->columns, column);
  const int y = Cut(grid->height, grid->rows, row);
  return (HwRectangle){x, y, Cut(grid->width, grid->columns, column + 1) - x,
                       Cut(grid->height, grid->rows, row + 1) - y};
}

int HwStretch(int value, int kind, int shift) {
  const uint32_t top = 65535 >> shift;
  switch (kind) {
    case kStretchShift:
      return value << shift;
    case kStretchRepeat:
      return value << shift | value >> (16 - 2 * shift);
    case kStretchRound:
      return (value * 65535u + top / 2) / top;
    default:
      return value * 65535u / top;
  }
}

HW_INLINE uint64_t ChecksumRow(uint64_t state, const void* row, int depth,
                               const HwPixels* pixels, int channels) {
  const int last =
      HwIsAlpha(channels, channels - 1) ? pixels->channels - 1 : channels - 1;
  for (int x = 0; x < pixels->width; ++x) {
    uint64_t word = 0;
    for (int c = 0; c < channels; ++c) {
      const int at = x * pixels->channels + (c == channels - 1 ? last : c);
      word = word << 16 | (depth == 8 ? ((const uint8_t*)row)[at]
                                      : ((const uint16_t*)row)[at]);
    }
    state = HwMix(state, word);
  }
  return state;
}

uint32_t HwChecksumPixels(const HwPixels* pixels, int channels) {
  uint64_t state = 0;
  for (int y = 0; y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    state = pixels->depth == 8 ? ChecksumRow(state, row, 8, pixels, channels)
                               : ChecksumRow(state, row, 16, pixels, channels);
  }
  return HwFinishChecksum(state);
}
