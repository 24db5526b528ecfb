// The walk over a tile's samples, which encoder and decoder share.

#ifndef HYBRIDWEBP_LOSSLESS_TILE_H_
#define HYBRIDWEBP_LOSSLESS_TILE_H_

#include "lossless/kernels/kernels.h"
#include "lossless/layout.h"

// One sample for each lane from `first` up to `end`. Lane i is at
// (x - kSkew * i, y + i) in the picture.
typedef struct {
  int channel;
  int x, y;
  int first, end;
  const HwMixture* mixture;
} HwStep;

typedef struct {
  const HwJob* job;
  const HwLosslessKernels* kernels;
  HwRectangle area;
  int channels;
  int top_levels[kMaxChannels];     // A channel with only level 0 is left out.
  uint16_t* samples[kMaxChannels];  // For each level.
  // Writes or reads a step's samples, and leaves their levels in `symbols`.
  HwStatus (*code)(void* coder, const HwStep* step, HwSymbols* symbols);
  void* coder;
} HwTileWalk;

HwStatus HwWalkTile(const HwTileWalk* walk);

#endif  // HYBRIDWEBP_LOSSLESS_TILE_H_
