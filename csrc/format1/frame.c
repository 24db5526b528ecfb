#include "format1/frame.h"

#include <stdlib.h>

static size_t PlaneSize(const HwLegacyFrame* frame, int mb_side) {
  return (size_t)(frame->mb_columns * mb_side + 2 * kMargin) *
         (frame->mb_rows * mb_side + 2 * kMargin);
}

HwLegacyFrame* HwLegacyNewFrame(int width, int height) {
  HwLegacyFrame* frame = calloc(1, sizeof(*frame));
  if (!frame) return NULL;
  frame->mb_columns = (width + 15) / 16;
  frame->mb_rows = (height + 15) / 16;
  const size_t count = (size_t)frame->mb_columns * frame->mb_rows;
  frame->memory = calloc(PlaneSize(frame, 16) + 2 * PlaneSize(frame, 8), 1);
  frame->cells = calloc(16 * count, sizeof(HwLegacyCell));
  frame->macroblocks = calloc(count, sizeof(HwLegacyMacroblock));
  if (!frame->memory || !frame->cells || !frame->macroblocks) {
    HwLegacyFreeFrame(frame);
    return NULL;
  }
  uint8_t* next = frame->memory;
  for (int p = 0; p < 3; ++p) {
    const int mb_side = p ? 8 : 16;
    const int stride = frame->mb_columns * mb_side + 2 * kMargin;
    frame->planes[p] =
        (HwLegacyPlane){next + kMargin * stride + kMargin, stride};
    next += PlaneSize(frame, mb_side);
  }
  return frame;
}

void HwLegacyFreeFrame(HwLegacyFrame* frame) {
  if (!frame) return;
  free(frame->memory);
  free(frame->cells);
  free(frame->macroblocks);
  free(frame);
}
