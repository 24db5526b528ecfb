// Version 1's pictures, of either profile: tiles are decoded into a frame of
// YUV planes, and that is filtered and converted.

#ifndef HYBRIDWEBP_FORMAT1_TILES_H_
#define HYBRIDWEBP_FORMAT1_TILES_H_

#include "base/pixels.h"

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

// What the two profiles do differently.
typedef struct {
  HwStatus (*decode_tile)(const HwJob* job, int tile, const uint8_t* data,
                          size_t size, HwLegacyFrame* frame,
                          uint32_t* checksum);
  // Runs once all tiles are decoded.
  void (*join_tiles)(const HwHeader* header, HwLegacyFrame* frame);
  // Unless NULL, writes rows [top, top + rows) of one plane to `out`, filtered.
  // `top` and `rows` are multiples of 4.
  void (*filter_rows)(const HwJob* job, const HwLegacyFrame* frame, int plane,
                      int top, int rows, HwLegacyPlane out);
} HwTileDecoder;

// There is one of `chunks` for each tile.
HwStatus HwDecodeTiles(const HwJob* job, const HwTileDecoder* decoder,
                       const HwSpan* chunks, HwLegacyFrame* frame);
// Leaves alpha opaque.
HwStatus HwRenderTiles(const HwJob* job, const HwTileDecoder* decoder,
                       const HwLegacyFrame* frame, const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FORMAT1_TILES_H_
