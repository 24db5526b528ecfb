// What training reads from the encoder.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_LOG_H_
#define HYBRIDWEBP_LOSSY_ENCODER_LOG_H_

#include "lossy/encoder/encode.h"

enum {
  // For each whole block with a graph, in the stream of its family: the graph,
  // the step, the boundary and the samples less their base, all as the graph
  // sees them.
  HW_LOG_BLOCKS,
  // For each node of a tree: its group, family, tokens, measures and hints, the
  // decisions that were 0 and those that were 1 as 64 bits each, and for each
  // plane the sum of the first 16 magnitudes.
  HW_LOG_SITES = 9,
  // For each value: its set, band, quantiser, running mean, nearby mean, scale
  // and level, and whether it ends the values early.
  HW_LOG_VALUES,
  // For each plane: its group, width and height. Then for every 16 lines: each
  // cell's step, texture and place; and each line as the filter sees it, and
  // the source's.
  HW_LOG_PLANES,
  HW_LOG_STREAMS,
};

typedef struct {
  int16_t* values;
  size_t size, capacity;
} HwLogStream;

struct HwTrainingLog {
  HwLogStream streams[HW_LOG_STREAMS];
  size_t file_size;
};

enum { HW_MAX_TRIAL_SIDE = 1024 };

#endif  // HYBRIDWEBP_LOSSY_ENCODER_LOG_H_
