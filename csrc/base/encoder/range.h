// Writes what base/range.h reads.

#ifndef HYBRIDWEBP_BASE_ENCODER_RANGE_H_
#define HYBRIDWEBP_BASE_ENCODER_RANGE_H_

#include "base/encoder/buffer.h"
#include "base/range.h"

typedef struct HwRangeWriter {
  HwBuffer buffer;
  uint64_t low, range;  // The range starts as HW_FULL_RANGE.
} HwRangeWriter;

void HwCarry(HwRangeWriter* writer);
void HwShiftOutWord(HwRangeWriter* writer);
// The caller frees `stream`, whatever the status.
HwStatus HwFinishRangeWriter(HwRangeWriter* writer, HwBytes* stream);
// Finishes and frees the writer, for HwTakeStream to find in `out`.
void HwAppendStream(HwBuffer* out, int runs_to_end, HwRangeWriter* writer);

// Writes the symbol that has units `start` to `end` of 1 << `bits`.
HW_INLINE void HwWriteShare(HwRangeWriter* writer, int start, int end,
                            int bits) {
  const uint64_t unit = writer->range >> bits;
  if (__builtin_add_overflow(writer->low, unit * start, &writer->low)) {
    HwCarry(writer);
  }
  writer->range = unit * (end - start);
  if (writer->range < HW_LEAST_RANGE) HwShiftOutWord(writer);
}

#endif  // HYBRIDWEBP_BASE_ENCODER_RANGE_H_
