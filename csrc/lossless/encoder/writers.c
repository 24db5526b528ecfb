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

HwStatus HwFinishPayload(HwStatus status, HwWriter* writer, HwBytes* streams,
                         int count, HwBytes* out) {
  if (status == HW_OK) {
    size_t total = streams[count - 1].size;
    for (int i = 0; i < count - 1; ++i) {
      HwWriteNumber(writer, (uint32_t)streams[i].size, kStreamSizeOrder);
      total += streams[i].size;
    }
    uint8_t* next = HwAppend(&writer->buffer, total);
    if (!next) status = HW_OUT_OF_MEMORY;
    for (int i = 0; next && i < count; next += streams[i++].size) {
      if (streams[i].size) memcpy(next, streams[i].data, streams[i].size);
    }
  }
  for (int i = 0; streams && i < count; ++i) free(streams[i].data);
  free(streams);
  if (status == HW_OK) {
    *out = writer->buffer.bytes;
  } else {
    free(writer->buffer.bytes.data);
  }
  return status;
}
