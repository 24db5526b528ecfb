// Version 1's pictures, of either profile: tiles are decoded into a frame of
// YUV planes, and that is filtered and converted.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_FILE_TILES_H_
#define HYBRIDWEBP_FILE_TILES_H_

#include "file/pixels.h"

typedef struct {
  uint8_t* pixels;
  int stride;
} HwLegacyPlane;

// What was done to one 4x4 cell of luma.
typedef struct {
  uint8_t size;  // The side of the block that it is part of.
  uint8_t mode;
  uint8_t energy;   // 0 if the block has no residual.
  uint8_t spatial;  // The residual is not transformed.
} HwLegacyCell;

typedef struct HwLegacyMacroblock HwLegacyMacroblock;

typedef struct {
  int mb_columns, mb_rows;
  HwLegacyPlane planes[3];  // Y, U and V: whole macroblocks inside a margin.
  HwLegacyCell* cells;      // 4 * mb_columns to a row.
  HwLegacyMacroblock* macroblocks;
  uint8_t* memory;
} HwLegacyFrame;

HwLegacyFrame* HwLegacyNewFrame(int width, int height);
void HwLegacyFreeFrame(HwLegacyFrame* frame);

HwStatus HwLegacyDecodeFrame(const HwJob* job, const HwFile* file,
                             HwLegacyFrame* frame);
// Leaves alpha opaque.
HwStatus HwLegacyRenderFrame(const HwJob* job, const HwLegacyFrame* frame,
                             const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FILE_TILES_H_
