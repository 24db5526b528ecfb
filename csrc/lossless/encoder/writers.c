#include "lossless/encoder/writers.h"

#include <stdlib.h>

#include "lossless/layout.h"

// Room for `count` more bytes, or NULL.
static uint8_t* Append(HwWriter* writer, size_t count) {
  HwBytes* bytes = &writer->bytes;
  if (writer->failed) return NULL;
  if (count > writer->capacity - bytes->size) {
    writer->capacity = bytes->size + bytes->size / 4 + count + 256;
    uint8_t* larger = realloc(bytes->data, writer->capacity);
    writer->failed = !larger;
    if (!larger) return NULL;
    bytes->data = larger;
  }
  bytes->size += count;
  return bytes->data + bytes->size - count;
}

void HwWriteBits(HwWriter* writer, uint32_t value, int count) {
  while (count-- > 0) {
    if (!writer->free_bits) {
      uint8_t* byte = Append(writer, 1);
      if (!byte) return;
      *byte = 0;
      writer->free_bits = 8;
    }
    writer->bytes.data[writer->bytes.size - 1] |= (value >> count & 1)
                                                  << --writer->free_bits;
  }
}

void HwWriteNumber(HwWriter* writer, uint32_t value, int order) {
  value += 1u << order;
  const int bits = 31 - __builtin_clz(value);
  HwWriteBits(writer, 0, bits - order);
  HwWriteBits(writer, value, bits + 1);
}

HwStatus HwFinishPayload(HwStatus status, HwWriter* writer, HwBytes* streams,
                         int count, HwBytes* out) {
  if (status == HW_OK) {
    size_t total = streams[count - 1].size;
    for (int i = 0; i < count - 1; ++i) {
      HwWriteNumber(writer, (uint32_t)streams[i].size, kStreamSizeOrder);
      total += streams[i].size;
    }
    uint8_t* next = Append(writer, total);
    if (!next) status = HW_OUT_OF_MEMORY;
    for (int i = 0; next && i < count; next += streams[i++].size) {
      if (streams[i].size) memcpy(next, streams[i].data, streams[i].size);
    }
  }
  for (int i = 0; streams && i < count; ++i) free(streams[i].data);
  free(streams);
  if (status == HW_OK) {
    *out = writer->bytes;
  } else {
    free(writer->bytes.data);
  }
  return status;
}

void HwCarry(HwRangeWriter* coder) {
  const HwBytes* bytes = &coder->writer.bytes;
  for (size_t i = bytes->size; i > 0 && !++bytes->data[i - 1];) --i;
}

void HwShiftOutWord(HwRangeWriter* coder) {
  uint8_t* word = Append(&coder->writer, 4);
  for (int i = 0; word && i < 4; ++i) word[i] = coder->low >> (56 - 8 * i);
  coder->low <<= 32;
  coder->range <<= 32;
}

void HwFinishRangeWriter(HwRangeWriter* coder) {
  // Rounds up, within the range, to a number that ends in many zeros.
  const uint64_t mask = UINT64_MAX >> (1 + __builtin_clzll(coder->range));
  if (__builtin_add_overflow(coder->low, mask, &coder->low)) HwCarry(coder);
  coder->low &= ~mask;
  while (coder->low) {
    HwWriteBits(&coder->writer, coder->low >> 56, 8);
    coder->low <<= 8;
  }
}
