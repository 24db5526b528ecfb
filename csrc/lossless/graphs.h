// The graph and the network that each method codes a channel with.

#ifndef HYBRIDWEBP_LOSSLESS_GRAPHS_H_
#define HYBRIDWEBP_LOSSLESS_GRAPHS_H_

#include "lossless/kernels/kernels.h"

enum { kEdgesInTime = 8 };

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
// Turns the last kEdgesInTime edges to the frame before, whose columns are so
// many floats after the channel's own.
void HwLinkToFrameBefore(const HwCursor* cursor, int floats,
                         HwSampleGraph* graph);

#endif  // HYBRIDWEBP_LOSSLESS_GRAPHS_H_
