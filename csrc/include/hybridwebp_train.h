// What training reads from the encoder.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_TRAIN_H_
#define HYBRIDWEBP_TRAIN_H_

#include "hybridwebp_encode.h"

typedef struct {
  int16_t* values;
  size_t size, capacity;
} HwLogStream;

// What the graph encoder chose. The caller owns all the memory.
struct HwTrainingLog {
  // By kind, a record for each block: mode, step, boundary and residual.
  HwLogStream blocks[4];
  // A record for each side decision: four rows of logits, the node and the bit.
  HwLogStream nodes;
  // The planes that the encoder aimed at, over whole macroblocks.
  HwLogStream source;
  // Zeros and ones, for each level probability and then each Golomb one.
  uint32_t* counts;
};

// For training: each cell's filter class and limit, once the tiles are joined.
void HwClassifyCells(const HwFrame* frame, int plane, int16_t* out);

#endif  // HYBRIDWEBP_TRAIN_H_
