#include "lossless/encoder/writers.h"

#include <stdlib.h>
#include <string.h>

#include "lossless/layout.h"

void HwWriteBits(HwWriter* writer, uint32_t value, int count) {
  while (count-- > 0) {
    if (!writer->free_bits) {
      uint8_t* byte = HwAppend(&writer->buffer, 1);
      if (!byte) return;
      *byte = 0;
      writer->free_bits = 8;
    }
    writer->buffer.bytes.data[writer->buffer.bytes.size - 1] |=
        (value >> count & 1) << --writer->free_bits;
  }
}

void HwWriteNumber(HwWriter* writer, uint32_t value, int order) {
  value += 1u << order;
  const int bits = HwLog2(value);
  HwWriteBits(writer, 0, bits - order);
  HwWriteBits(writer, value, bits + 1);
}

void HwStartDrawnPayload(HwWriter* writer, int coder, int rows_of_tiles) {
  HwWriteBits(writer, coder, 2);
  HwWriteNumber(writer, 0, 0);  // No repeats.
  HwWriteNumber(writer, rows_of_tiles - 1, 0);
}

// The first stream grows into the payload, so that a lone one is never copied.
static HwStatus Join(HwBytes head, HwBytes* streams, int count, HwBytes* out) {
  size_t total = head.size;
  for (int i = 0; i < count; ++i) total += streams[i].size;
  uint8_t* next = realloc(streams->data, total);
  if (!next) return HW_OUT_OF_MEMORY;
  *out = (HwBytes){next, total};
  streams->data = NULL;
  memmove(next + head.size, next, streams->size);
  memcpy(next, head.data, head.size);
  next += head.size + streams->size;
  for (int i = 1; i < count; next += streams[i++].size) {
    if (streams[i].size) memcpy(next, streams[i].data, streams[i].size);
  }
  return HW_OK;
}

HwStatus HwFinishPayload(HwStatus status, HwWriter* writer, HwBytes* streams,
                         int count, HwBytes* out) {
  for (int i = 0; status == HW_OK && i < count - 1; ++i)
    HwWriteNumber(writer, (uint32_t)streams[i].size, kStreamSizeOrder);
  if (status == HW_OK)
    status = writer->buffer.failed
                 ? HW_OUT_OF_MEMORY
                 : Join(writer->buffer.bytes, streams, count, out);
  for (int i = 0; streams && i < count; ++i) free(streams[i].data);
  free(streams);
  free(writer->buffer.bytes.data);
  return status;
}
