// For the tools that study a decoded frame.

#ifndef HYBRIDWEBP_RESEARCH_TRACE_H_
#define HYBRIDWEBP_RESEARCH_TRACE_H_

#include "base/job.h"
#include "library/container.h"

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

#endif  // HYBRIDWEBP_RESEARCH_TRACE_H_
