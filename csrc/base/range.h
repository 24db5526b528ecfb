// Reads a range code, in which all of format 2's symbols are written. A symbol
// has a share of the range, counted in units that the caller chooses.

#ifndef HYBRIDWEBP_BASE_RANGE_H_
#define HYBRIDWEBP_BASE_RANGE_H_

#include <stddef.h>

#include "base/spans.h"

// A range stays from 1 << 31 up to 1 << 63, so that even a unit of 2^-24 of it
// has 128 steps.
#define HW_FULL_RANGE (UINT64_C(1) << 63)
#define HW_LEAST_RANGE (UINT64_C(1) << 31)
// A stream leaves out so many final bytes, if they are zero.
enum { kImpliedBytes = 8 };

typedef struct {
  const uint8_t* data;
  size_t size, position;
  uint64_t range, offset;
} HwRangeReader;

// Four bytes, the highest first. Those past the end are zero.
uint32_t HwWordAt(const uint8_t* data, size_t size, size_t position);

HW_INLINE void HwShiftInWord(HwRangeReader* reader) {
  reader->offset = reader->offset << 32 |
                   HwWordAt(reader->data, reader->size, reader->position);
  reader->position += 4;
}

HW_INLINE HwRangeReader HwStartRangeReader(const uint8_t* data, size_t size) {
  HwRangeReader reader = {.data = data, .size = size, .range = HW_FULL_RANGE};
  HwShiftInWord(&reader);
  HwShiftInWord(&reader);
  return reader;
}

// Starts a reader on the next of several streams.
HW_INLINE int HwTakeStream(HwSpan* rest, int runs_to_end,
                           HwRangeReader* reader) {
  HwSpan stream;
  if (!HwTakePiece(rest, runs_to_end, &stream)) return 0;
  *reader = HwStartRangeReader(stream.data, stream.size);
  return 1;
}

// Passes the symbol whose share is `length` of the range, from `start` on.
HW_INLINE void HwPassShare(HwRangeReader* reader, uint64_t start,
                           uint64_t length) {
  reader->offset -= start;
  reader->range = length;
  if (__builtin_expect(length >= HW_LEAST_RANGE, 1)) return;
  // Once no symbol has fitted, none will. That must outlast the shift.
  if (reader->offset > length) reader->offset = length;
  reader->range <<= 32;
  HwShiftInWord(reader);
}

// A 0 has the first `zero` of 1 << `bits` units, and a 1 has the others.
HW_INLINE int HwReadDecision(HwRangeReader* reader, int zero, int bits) {
  const uint64_t unit = reader->range >> bits, middle = unit * zero;
  const int bit = reader->offset >= middle;
  const uint64_t mask = -(uint64_t)bit;
  HwPassShare(reader, middle & mask,
              middle + (((unit << bits) - 2 * middle) & mask));
  return bit;
}

// Whether the stream has run out, or has had a point that no symbol fits.
HW_INLINE int HwIsDamaged(const HwRangeReader* reader) {
  return reader->position > reader->size + kImpliedBytes ||
         reader->offset >= reader->range;
}

#endif  // HYBRIDWEBP_BASE_RANGE_H_
