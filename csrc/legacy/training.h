// What training reads from the encoder.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_LEGACY_TRAINING_H_
#define HYBRIDWEBP_LEGACY_TRAINING_H_

#include "file/tiles.h"
#include "hybridwebp_encode.h"

typedef struct {
  int16_t* values;
  size_t size, capacity;
} HwLegacyLogStream;

// What the graph encoder chose. The caller owns all the memory.
struct HwLegacyLog {
  // By kind, a record for each block: mode, step, boundary and residual.
  HwLegacyLogStream blocks[4];
  // A record for each side decision: four rows of logits, the node and the bit.
  HwLegacyLogStream nodes;
  // The planes that the encoder aimed at, over whole macroblocks.
  HwLegacyLogStream source;
  // Zeros and ones, for each level probability and then each Golomb one.
  uint32_t* counts;
};

// For training: each cell's filter class and limit, once the tiles are joined.
void HwLegacyClassifyCells(const HwLegacyFrame* frame, int plane, int16_t* out);

#endif  // HYBRIDWEBP_LEGACY_TRAINING_H_
