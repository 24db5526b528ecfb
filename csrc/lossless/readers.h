// Reads the payload's two kinds of stream: plain bits, and range-coded symbols.

#ifndef HYBRIDWEBP_LOSSLESS_READERS_H_
#define HYBRIDWEBP_LOSSLESS_READERS_H_

#include <string.h>

#include "lossless/kernels/kernels.h"

// Past the end, it reads zeros and notes the damage.
typedef struct {
  const uint8_t* data;
  size_t size;
  uint64_t position;  // In bits.
  int damaged;
} HwBitReader;

HW_INLINE uint32_t HwReadBits(HwBitReader* reader, int count) {
  uint32_t value = 0;
  for (; count > 0; --count, ++reader->position) {
    if (reader->position / 8 >= reader->size) {
      reader->damaged = 1;
      return 0;
    }
    const int byte = reader->data[reader->position / 8];
    value = value << 1 | (byte >> (7 - reader->position % 8) & 1);
  }
  return value;
}

// An Exp-Golomb code. The number is below 1 << 31.
HW_INLINE uint32_t HwReadNumber(HwBitReader* reader, int order) {
  int bits = order;
  while (!HwReadBits(reader, 1)) {
    if (++bits > 30) {
      reader->damaged = 1;
      return 0;
    }
  }
  return (1u << bits) - (1u << order) + HwReadBits(reader, bits);
}

// A range stays from 1 << 31 up to 1 << 63, so that it has at least 128 steps
// for the least of shares.
#define HW_FULL_RANGE (UINT64_C(1) << 63)
#define HW_LEAST_RANGE (UINT64_C(1) << 31)
// A stream leaves out so many final bytes, if they are zero.
enum { kImpliedBytes = 8 };

typedef struct {
  const uint8_t* data;
  size_t size, position;
  uint64_t range, offset;
} HwRangeReader;

HW_INLINE void HwShiftInWord(HwRangeReader* reader) {
  for (int i = 0; i < 4; ++i, ++reader->position) {
    reader->offset <<= 8;
    if (reader->position < reader->size) {
      reader->offset |= reader->data[reader->position];
    }
  }
}

HW_INLINE HwRangeReader HwStartRangeReader(const uint8_t* data, size_t size) {
  HwRangeReader reader = {.data = data, .size = size, .range = HW_FULL_RANGE};
  HwShiftInWord(&reader);
  HwShiftInWord(&reader);
  return reader;
}

// A point in the next symbol's share. In a damaged stream, it may be in none.
HW_INLINE uint64_t HwPeekPoint(const HwRangeReader* reader) {
  return reader->offset / (reader->range >> kProbabilityBits);
}

// Returns 0 once the stream has run out.
HW_INLINE int HwSkipSymbol(HwRangeReader* reader, int start, int end) {
  const uint64_t unit = reader->range >> kProbabilityBits;
  reader->offset -= unit * start;
  reader->range = unit * (end - start);
  if (reader->range >= HW_LEAST_RANGE) return 1;
  reader->range <<= 32;
  HwShiftInWord(reader);
  return reader->position <= reader->size + kImpliedBytes;
}

#endif  // HYBRIDWEBP_LOSSLESS_READERS_H_
