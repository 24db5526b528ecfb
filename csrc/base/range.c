#include "base/range.h"

#include <string.h>

uint32_t HwWordAt(const uint8_t* data, size_t size, size_t position) {
  uint32_t word = 0;
  if (position + sizeof(word) <= size) {
    memcpy(&word, data + position, sizeof(word));
  } else if (position < size) {
    memcpy(&word, data + position, size - position);
  }
  return __builtin_bswap32(word);
}
