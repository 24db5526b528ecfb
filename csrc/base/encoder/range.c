#include "base/encoder/range.h"

#include <stdlib.h>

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

void HwAppendStream(HwBuffer* out, int runs_to_end, HwRangeWriter* writer) {
  HwBytes stream;
  out->failed |= HwFinishRangeWriter(writer, &stream) != HW_OK;
  if (!runs_to_end) HwAppendLength(out, stream.size);
  HwAppendBytes(out, stream.data, stream.size);
  free(stream.data);
  writer->buffer = (HwBuffer){0};
}
