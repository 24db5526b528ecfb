#include "base/encoder/buffer.h"

#include <stdlib.h>
#include <string.h>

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

void HwAppendBytes(HwBuffer* buffer, const void* bytes, size_t count) {
  uint8_t* room = count ? HwAppend(buffer, count) : NULL;
  if (room) memcpy(room, bytes, count);
}

void HwAppendLength(HwBuffer* buffer, uint64_t length) {
  do {
    HwAppendBytes(buffer, &(uint8_t){(length & 127) | (length > 127) << 7}, 1);
  } while (length >>= 7);
}

void HwKeepSmaller(HwBytes* best, HwBytes rival) {
  const int wins = rival.size < best->size;
  free(wins ? best->data : rival.data);
  if (wins) *best = rival;
}

void* HwCopySamples(HwPixels* pixels) {
  const size_t stride = HwRowBytes(pixels);
  uint8_t* copy = calloc(pixels->height, stride);
  for (int y = 0; copy && y < pixels->height; ++y)
    memcpy(copy + y * stride, HwRowOf(pixels, y), stride);
  pixels->samples = copy, pixels->stride = stride;
  return copy;
}
