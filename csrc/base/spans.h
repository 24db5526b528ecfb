// Takes numbers and pieces off the front of a file's bytes. After a failure,
// `rest` has no data, so every later call fails too.

#ifndef HYBRIDWEBP_BASE_SPANS_H_
#define HYBRIDWEBP_BASE_SPANS_H_

#include "base/common.h"
#include "hybridwebp.h"

enum { kMaxLengthBytes = 5 };

// Reads what HwAppendLength writes: seven bits to a byte, the lowest first.
HW_INLINE uint64_t HwTakeNumber(HwSpan* rest) {
  uint64_t number = 0;
  for (int i = 0; rest->size && i < kMaxLengthBytes; ++i) {
    const uint64_t byte = *rest->data++;
    --rest->size;
    number |= (byte & 127) << 7 * i;
    if (byte < 128) return number;
  }
  *rest = (HwSpan){0};
  return 0;
}

// A piece has its length first, unless it runs to the end.
HW_INLINE int HwTakePiece(HwSpan* rest, int runs_to_end, HwSpan* piece) {
  const uint64_t size = runs_to_end ? rest->size : HwTakeNumber(rest);
  if (size > rest->size) *rest = (HwSpan){0};
  if (!rest->data) return 0;
  *piece = (HwSpan){rest->data, size};
  *rest = (HwSpan){rest->data + size, rest->size - size};
  return 1;
}

#endif  // HYBRIDWEBP_BASE_SPANS_H_
