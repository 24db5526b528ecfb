#include "lossless/graphs.h"

#include <string.h>

typedef struct {
  int8_t channel;  // How many back.
  int8_t dx, dy;
} Edge;

// By the number of guides, the most useful first. The sample to the north needs
// no edge: less the mean of west and north, it is minus the one to the west.
// clang-format off
static const Edge kEdgesOf[1 + kMaxGuides][kMaxNodes - 1] = {
  {{0,-1,0}, {0,-1,-1}, {0,1,-1}, {0,-2,0}, {0,0,-2}, {0,-2,-1}, {0,1,-2},
   {0,-1,-2}, {0,2,-2}, {0,-2,-2}, {0,-3,0}, {0,0,-3}, {0,-3,-1}, {0,1,-3}, {0,-1,-3},
   {0,3,-2}, {0,2,-3}, {0,-2,-3}, {0,-3,-2}, {0,-4,0}, {0,0,-4}, {0,3,-3}, {0,-4,-1},
   {0,1,-4}, {0,-1,-4}, {0,-3,-3}, {0,2,-4}, {0,-2,-4}, {0,-4,-2}, {0,4,-3}, {0,3,-4}},
  {{0,-1,0}, {0,-1,-1}, {0,1,-1}, {1,0,0}, {1,-1,0}, {1,-1,-1}, {1,1,-1},
   {0,-2,0}, {0,0,-2}, {1,1,0}, {1,0,1}, {1,-2,0}, {1,0,-2}, {0,-2,-1}, {0,1,-2},
   {0,-1,-2}, {0,2,-2}, {1,-2,-1}, {1,1,-2}, {1,-1,-2}, {1,-1,1}, {1,1,1}, {0,-2,-2},
   {0,-3,0}, {0,0,-3}, {1,2,-2}, {1,-2,-2}, {0,-3,-1}, {0,1,-3}, {0,-1,-3}, {0,3,-2}},
  {{0,-1,0}, {0,-1,-1}, {0,1,-1}, {1,0,0}, {2,0,0}, {1,-1,0}, {2,-1,0},
   {0,-2,0}, {0,0,-2}, {1,-1,-1}, {2,-1,-1}, {1,1,-1}, {2,1,-1}, {1,1,0}, {1,0,1},
   {0,-2,-1}, {0,1,-2}, {0,-1,-2}, {1,-2,0}, {1,0,-2}, {2,1,0}, {2,0,1}, {0,2,-2},
   {2,-2,0}, {2,0,-2}, {0,-2,-2}, {0,-3,0}, {0,0,-3}, {1,-2,-1}, {1,1,-2}, {1,-1,-2}},
};
static const Edge kEdgesInTimeOf[1 + kMaxGuides][kEdgesInTime] = {
  {{0,0,0}, {0,-1,0}, {0,0,-1}, {0,1,0}, {0,0,1}, {0,-1,-1}, {0,1,-1}, {0,1,1}},
  {{0,0,0}, {0,-1,0}, {0,0,-1}, {0,1,0}, {0,0,1}, {1,0,0}, {1,-1,0}, {1,0,-1}},
  {{0,0,0}, {0,-1,0}, {0,0,-1}, {0,1,0}, {0,0,1}, {1,0,0}, {2,0,0}, {0,-1,-1}},
};
// clang-format on

static const float kFixedWeights[] = {0, -0.375f, 0.125f};

HwLosslessEffort HwLosslessEffortOf(int method) {
  static const HwLosslessEffort kEfforts[] = {
      {.nodes = 8, .block_steps = 16, .fade = 0.125f, &kHwSmallNetwork},
      {.nodes = 8, .block_steps = 16, .fade = 0.125f, &kHwSmallNetwork},
      {.nodes = 8, .block_steps = 8, .fade = 0.25f, &kHwSmallNetwork},
      {.nodes = 16, .block_steps = 16, .fade = 0.125f, &kHwSmallNetwork},
      {.nodes = 16, .block_steps = 16, .fade = 0.125f, &kHwSmallNetwork},
      {.nodes = 24, .block_steps = 8, .fade = 0.375f, &kHwLargeNetwork},
      {.nodes = 32, .block_steps = 4, .fade = 0.625f, &kHwLargeNetwork},
  };
  return kEfforts[HwClamp(method, 0, 6)];
}

void HwStartSampleGraph(const HwCursor* cursor, int nodes,
                        HwSampleGraph* graph) {
  *graph = (HwSampleGraph){.nodes = nodes};
  for (int i = 0; i < nodes - 1; ++i) {
    const Edge edge = kEdgesOf[cursor->guides][i];
    graph->channels[i] = edge.channel;
    graph->offsets[i] =
        HwNeighbour(edge.dx, edge.dy) - edge.channel * cursor->channel_floats;
  }
  memcpy(graph->weights, kFixedWeights, sizeof(kFixedWeights));
}

void HwLinkToFrameBefore(const HwCursor* cursor, int floats,
                         HwSampleGraph* graph) {
  for (int i = 0, node = graph->nodes - 1 - kEdgesInTime; i < kEdgesInTime;
       ++i, ++node) {
    const Edge edge = kEdgesInTimeOf[cursor->guides][i];
    graph->channels[node] = edge.channel;
    graph->offsets[node] = floats - edge.channel * cursor->channel_floats +
                           (edge.dy > 0 ? kSlots + HwNeighbour(edge.dx, 0)
                                        : HwNeighbour(edge.dx, edge.dy));
  }
}
