#include "file/encoder/range.h"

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

void HwCarry(HwRangeWriter* writer) {
  const HwBytes* bytes = &writer->buffer.bytes;
  for (size_t i = bytes->size; i > 0 && !++bytes->data[i - 1];) --i;
}

static void ShiftOut(HwRangeWriter* writer, int count) {
  uint8_t* bytes = HwAppend(&writer->buffer, count);
  for (int i = 0; bytes && i < count; ++i)
    bytes[i] = writer->low >> (56 - 8 * i);
  writer->low <<= 8 * count;
}

void HwShiftOutWord(HwRangeWriter* writer) {
  ShiftOut(writer, 4);
  writer->range <<= 32;
}

HwStatus HwFinishRangeWriter(HwRangeWriter* writer, HwBytes* stream) {
  // Rounds up, within the range, to a number that ends in many zeros.
  const uint64_t mask = UINT64_MAX >> (1 + __builtin_clzll(writer->range));
  if (__builtin_add_overflow(writer->low, mask, &writer->low)) HwCarry(writer);
  writer->low &= ~mask;
  while (writer->low) ShiftOut(writer, 1);
  *stream = writer->buffer.bytes;
  return writer->buffer.failed ? HW_OUT_OF_MEMORY : HW_OK;
}
