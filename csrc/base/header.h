// What a file says of its picture, which is all that a coder knows of the
// container.

#ifndef HYBRIDWEBP_BASE_HEADER_H_
#define HYBRIDWEBP_BASE_HEADER_H_

#include "base/common.h"
#include "hybridwebp_encode.h"

enum {
  HW_FORMAT_VERSION = 2,
  HW_MAX_SIDE = 65535,
  HW_BEST_QUALITY = 10000,  // In hundredths.
  HW_MAX_VP8_SIDE = 16383,  // VP8 has 14 bits for each side.
  HW_MAX_SAMPLES = 48,      // The 4x4 blocks of three macroblocks.
  HW_MAX_RHO = 65025,       // No covariance of 8-bit residuals is larger.
  HW_WINDOW = 33,           // Two macroblocks and the line that predicts them.
  HW_ALPHA_LEVELS = 256,  // Of libwebp's measure of a macroblock's complexity.
};

enum {
  HW_FLAG_GREY = 1,
  HW_FLAG_ALPHA = 2,
  HW_FLAG_OWN_ENGINE = 4,
  HW_FLAG_LAGRANGIAN = 8,
  HW_FLAG_FULL_CHROMA = 16,
  HW_FLAG_LOSSLESS = 32,
  HW_FLAG_GRAIN = 128,
};

enum { kNothingLearned = 16 };  // The header's K.

typedef struct {
  int profile;
  int flags;
  int width, height;
  // Tiles are strips of whole macroblock rows that are coded independently.
  // Version 2 is all one tile.
  int tile_mb_rows;
  int K;
  int method;
  int quality;  // In hundredths.
  int model;    // Paper: HW_MODEL_*. Graph: the number of the trained model.
  uint32_t checksum;  // Of the reconstruction.
  int samples;
  float rho;
  int depth;  // 8 or 16.
  int tune;
  int version;
  uint32_t model_hash;  // Which HW_OWN_MODEL it is.
} HwHeader;

HW_INLINE int HwChannelCount(const HwHeader* header) {
  return (header->flags & HW_FLAG_GREY ? 1 : 3) +
         !!(header->flags & HW_FLAG_ALPHA);
}

// The lossless coder takes alpha along with colour.
HW_INLINE int HwHasAlphaChunks(const HwHeader* header) {
  return header->flags & HW_FLAG_ALPHA && !(header->flags & HW_FLAG_LOSSLESS);
}

HW_INLINE int HwTileTop(const HwHeader* header, int tile) {
  return 16 * header->tile_mb_rows * tile;
}

HW_INLINE int HwTileHeight(const HwHeader* header, int tile) {
  return HwMin(16 * header->tile_mb_rows,
               header->height - HwTileTop(header, tile));
}

HW_INLINE int HwTileCount(const HwHeader* header) {
  return (header->height - 1) / (16 * header->tile_mb_rows) + 1;
}

#endif  // HYBRIDWEBP_BASE_HEADER_H_
