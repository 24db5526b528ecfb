// Writes what readers.h reads.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WRITERS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WRITERS_H_

#include "hybridwebp_encode.h"
#include "lossless/readers.h"

// Starts as zeros. Once memory has run out, it takes no more bytes.
typedef struct {
  HwBytes bytes;
  size_t capacity;
  int free_bits;  // In the last byte.
  int failed;
} HwWriter;

void HwWriteBits(HwWriter* writer, uint32_t value, int count);
void HwWriteNumber(HwWriter* writer, uint32_t value, int order);

// Ends a payload with the streams' sizes, then the streams, and hands it over.
// Frees the streams and, unless all is well, the payload too.
HwStatus HwFinishPayload(HwStatus status, HwWriter* writer, HwBytes* streams,
                         int count, HwBytes* out);

typedef struct {
  HwWriter writer;
  uint64_t low, range;  // The range starts as HW_FULL_RANGE.
} HwRangeWriter;

void HwCarry(HwRangeWriter* coder);
void HwShiftOutWord(HwRangeWriter* coder);
void HwFinishRangeWriter(HwRangeWriter* coder);

HW_INLINE void HwWriteSymbol(HwRangeWriter* coder, int start, int end) {
  const uint64_t unit = coder->range >> kProbabilityBits;
  if (__builtin_add_overflow(coder->low, unit * start, &coder->low)) {
    HwCarry(coder);
  }
  coder->range = unit * (end - start);
  if (coder->range < HW_LEAST_RANGE) HwShiftOutWord(coder);
}

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WRITERS_H_
