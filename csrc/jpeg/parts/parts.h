// A JPEG file in parts, from which its very bytes can be put together again.
// Nothing in this folder knows how the parts are compressed.

#ifndef HYBRIDWEBP_JPEG_PARTS_PARTS_H_
#define HYBRIDWEBP_JPEG_PARTS_PARTS_H_

#include "base/common.h"

enum { kCoefficients = 64, kMostComponents = 4 };
// Samples of 8 bits give no more than half of this.
enum { kLargestCoefficient = 2047 };

typedef int16_t HwCoefficients[kCoefficients];  // In zigzag order.

// For each place in that order, 8 times its row plus its column.
extern const uint8_t kHwZigzag[kCoefficients];

typedef struct {
  int id, table;
  int across, down;               // Its blocks in an MCU.
  int columns, rows;              // Its blocks in all MCUs,
  int own_columns, own_rows;      // and those of them that reach the picture.
  uint16_t steps[kCoefficients];  // Never 0.
  HwCoefficients* blocks;
} HwComponent;

typedef struct {
  int width, height;
  int bits, count;
  int is_progressive;
  // Whether it has Huffman codes, 8 bits, and a sampling that T.81 allows.
  int is_modelled;
  int mcu_columns, mcu_rows;
  HwComponent components[kMostComponents];
} HwJpegFrame;

typedef struct {
  HwSpan skeleton;  // The file without the coded data of its scans.
  // Where that data departs from what libjpeg would write. Each is a count of
  // usual choices, seven bits to a byte, which an unusual one then follows.
  HwSpan quirks;
  HwJpegFrame frame;
} HwJpegParts;

// Reads the frame from a file or from its skeleton, and allocates no blocks.
// Returns 0 if there is none.
int HwReadJpegFrame(HwSpan bytes, HwJpegFrame* frame);

uint64_t HwCountBlocks(const HwJpegFrame* frame);
// They start as zeros. Free them even after a failure.
HwStatus HwAllocateBlocks(HwJpegFrame* frame);
void HwFreeBlocks(HwJpegFrame* frame);

// The parts are damaged unless they make exactly `size` bytes.
HwStatus HwJoinJpeg(const HwJpegParts* parts, uint8_t* jpeg, size_t size);

#endif  // HYBRIDWEBP_JPEG_PARTS_PARTS_H_
