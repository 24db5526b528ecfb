#include "lossless/repeats.h"

#include <string.h>

static int64_t ReadChange(HwBitReader* reader) {
  const int64_t number = HwReadNumber(reader, 0);
  return number % 2 ? (number + 1) / 2 : -number / 2;
}

static void Copy(const HwCanvas* canvas, int width, int64_t from, int64_t to,
                 int64_t end) {
  while (to < end) {
    const int x = to % width, source_x = from % width;
    int64_t count = width - HwMax(x, source_x);
    if (count > end - to) count = end - to;
    if (count > to - from) count = to - from;
    memcpy((uint8_t*)HwCanvasRow(canvas, to / width) + 4 * x,
           (uint8_t*)HwCanvasRow(canvas, from / width) + 4 * source_x,
           4 * count);
    from += count, to += count;
  }
}

HwStatus HwReadRepeats(const HwHeader* header, HwBitReader* reader,
                       const HwCanvas* canvas) {
  const int64_t width = header->width;
  int64_t fields[kRepeatFields] = {0}, end = 0;
  for (uint32_t left = HwReadNumber(reader, 0); left > 0; --left) {
    for (int i = 0; i < kRepeatFields; ++i) {
      fields[i] += ReadChange(reader);
      if (fields[i] < 0 || reader->damaged) return HW_DAMAGED;
    }
    const int64_t start = end + fields[kGap];
    const int64_t distance = fields[kRowsBack] * width + fields[kColumnsBack];
    end = start + fields[kLength];
    if (distance < 1 || distance > start || end > width * header->height)
      return HW_DAMAGED;
    if (canvas) Copy(canvas, width, start - distance, start, end);
  }
  return reader->damaged ? HW_DAMAGED : HW_OK;
}
