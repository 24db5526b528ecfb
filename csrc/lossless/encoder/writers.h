// Writes what readers.h reads.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WRITERS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WRITERS_H_

#include "base/encoder/range.h"

// Starts as zeros.
typedef struct {
  HwBuffer buffer;
  int free_bits;  // In the last byte.
} HwWriter;

void HwWriteBits(HwWriter* writer, uint32_t value, int count);
void HwWriteNumber(HwWriter* writer, uint32_t value, int order);

// For kCoderPatterns and kCoderWebp.
void HwStartDrawnPayload(HwWriter* writer, int coder, int rows_of_tiles);

// Ends a payload with the streams' sizes, then the streams, and hands it over.
// Frees the streams and, unless all is well, the payload too.
HwStatus HwFinishPayload(HwStatus status, HwWriter* writer, HwBytes* streams,
                         int count, HwBytes* out);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WRITERS_H_
