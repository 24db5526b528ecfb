// The decoded picture, and what was done to each part of it.

#ifndef HYBRIDWEBP_FORMAT1_FRAME_H_
#define HYBRIDWEBP_FORMAT1_FRAME_H_

#include <string.h>

#include "format1/tiles.h"

// Samples around each plane, so that windows and filters need no edge cases.
enum { kMargin = 32 };

struct HwLegacyMacroblock {
  // Paper profile: VP8's loop filter parameters.
  uint8_t edge_limit, interior_limit, variance_threshold;
  // Graph profile.
  uint8_t step_level;
  uint16_t steps[2];  // Luma and chroma.
  uint8_t chroma_mode, chroma_link, chroma_energy[2];
};

HW_INLINE uint8_t* HwPixel(HwLegacyPlane plane, int x, int y) {
  return plane.pixels + (ptrdiff_t)y * plane.stride + x;
}

HW_INLINE HwLegacyCell* HwLegacyCellAt(const HwLegacyFrame* frame, int x,
                                       int y) {
  return frame->cells + (y >> 2) * 4 * frame->mb_columns + (x >> 2);
}

HW_INLINE HwLegacyMacroblock* HwMacroblockAt(const HwLegacyFrame* frame,
                                             int mb_x, int mb_y) {
  return frame->macroblocks + mb_y * frame->mb_columns + mb_x;
}

HW_INLINE void HwCopyBlock(const uint8_t* from, int from_stride, uint8_t* to,
                           int to_stride, int width, int height) {
  for (int y = 0; y < height; ++y, from += from_stride, to += to_stride) {
    memcpy(to, from, width);
  }
}

#endif  // HYBRIDWEBP_FORMAT1_FRAME_H_
