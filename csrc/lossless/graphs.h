// The graph and the network that each method codes a channel with.

#ifndef HYBRIDWEBP_LOSSLESS_GRAPHS_H_
#define HYBRIDWEBP_LOSSLESS_GRAPHS_H_

#include "lossless/kernels/kernels.h"

typedef struct {
  int nodes;
  int block_steps;  // A block is so many samples of each of kLanes rows.
  float fade;       // What is left of older moments after each block.
  const HwLosslessNetwork* network;
} HwLosslessEffort;

extern const HwLosslessNetwork kHwSmallNetwork, kHwLargeNetwork;

HwLosslessEffort HwLosslessEffortOf(int method);

// Sets up the edges, with the weights that they have when nothing is learned.
void HwStartSampleGraph(const HwCursor* cursor, int nodes,
                        HwSampleGraph* graph);

#endif  // HYBRIDWEBP_LOSSLESS_GRAPHS_H_
