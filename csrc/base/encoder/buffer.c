#include "base/encoder/buffer.h"

#include <stdlib.h>

uint8_t* HwAppend(HwBuffer* buffer, size_t count) {
  HwBytes* bytes = &buffer->bytes;
  if (buffer->failed) return NULL;
  if (count > buffer->capacity - bytes->size) {
    buffer->capacity = bytes->size + bytes->size / 4 + count + 256;
    uint8_t* larger = realloc(bytes->data, buffer->capacity);
    buffer->failed = !larger;
    if (!larger) return NULL;
    bytes->data = larger;
  }
  bytes->size += count;
  return bytes->data + bytes->size - count;
}
