// Reads the plain bits that a payload starts with.

#ifndef HYBRIDWEBP_LOSSLESS_READERS_H_
#define HYBRIDWEBP_LOSSLESS_READERS_H_

#include <stddef.h>

#include "base/common.h"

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

#endif  // HYBRIDWEBP_LOSSLESS_READERS_H_
