// For the tools that study a decoded frame.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_INSPECT_H_
#define HYBRIDWEBP_INSPECT_H_

#include "file/tiles.h"

// What the learner gets for 4x4 blocks of the macroblock at pixel (x, y): the
// learned graph's covariance along `model`'s rows, for innovations of 1.
HwStatus HwLegacyDescribeLearnedGraph(const HwJob* job,
                                      const HwLegacyFrame* frame, int x, int y,
                                      float* covariance, float* model);

// ---- Format 2's lossy files

enum { HW_SUPERBLOCK = 32, HW_MAX_MATCHES = 32 };

// The block that a 4x4 cell of luma is part of.
typedef struct {
  uint8_t width, height, mode;
  uint8_t coded;    // It has a residual.
  uint8_t spatial;  // That is not transformed.
  uint8_t rotated;  // That uses vectors from the learner, or from the engine.
} HwTracedCell;

typedef struct {
  int x, y, width, height;
  // The first vectors, each over the block's pixels in row order.
  float basis[16][1024];
  // The rest is for the learned mode.
  int matches;
  int places[HW_MAX_MATCHES][2];  // The x and y of each match's block.
  float distances[HW_MAX_MATCHES];
  float rotation[256];  // The basis, in the coordinates of the model's.
} HwTracedBlock;

typedef struct {
  // The caller's zeros, over whole superblocks. Luma gets 8 bits, unfiltered.
  uint8_t* luma;
  HwTracedCell* cells;
  int x, y;  // The pixel whose block to describe, or negative.
  HwTracedBlock block;
} HwTracedFrame;

HwStatus HwTraceFrame(const HwJob* job, const HwFile* file, HwTracedFrame* out);

#endif  // HYBRIDWEBP_INSPECT_H_
