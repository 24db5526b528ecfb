#include "lossy/alpha.h"

#include <stdlib.h>

// Copies a row of one channel. Steps are in samples.
HW_INLINE void CopyChannel(const HwHeader* header, const void* from,
                           int from_step, void* to, int to_step) {
  const int width = header->width;
  if (header->depth == 8) {
    for (int x = 0; x < width; ++x)
      ((uint8_t*)to)[x * to_step] = ((const uint8_t*)from)[x * from_step];
  } else {
    for (int x = 0; x < width; ++x)
      ((uint16_t*)to)[x * to_step] = ((const uint16_t*)from)[x * from_step];
  }
}

void* HwSaveAlpha(const HwHeader* header, const HwCanvas* band, int rows) {
  const size_t stride = header->width * (header->depth / 8);
  uint8_t* plane = malloc(stride * rows);
  if (!plane) return NULL;
  for (int y = 0; y < rows; ++y)
    CopyChannel(header, HwCanvasRow(band, y), 4, plane + y * stride, 1);
  return plane;
}

void HwPaintAlpha(const HwHeader* header, const void* plane,
                  const HwCanvas* band, int rows) {
  const size_t sample = header->depth / 8, stride = header->width * sample;
  for (int y = 0; y < rows; ++y) {
    CopyChannel(header, (const uint8_t*)plane + y * stride, 1,
                (uint8_t*)HwCanvasRow(band, y) + 3 * sample, 4);
  }
}
