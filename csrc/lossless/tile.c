// A tile is coded in strips of kLanes rows, channel after channel. A channel's
// strips lie one row higher for each of its guides, which are then known in the
// row below too.

#include "lossless/tile.h"

#include <stdlib.h>
#include <string.h>

#include "lossless/graphs.h"
#include "lossless/layout.h"

enum {
  kReach = 4,  // Of any edge or feature, sideways and up.
  kStagger = kSkew * (kLanes - 1),
  kMargin = 2 * kReach,  // Columns before that of x = 0 in the first slot.
};

typedef struct {
  int channel;
  HwCursor cursor;
  HwSampleGraph graph;
  HwColumn* columns;
  float* moments;  // Those from the left, then those above each block.
} Plane;

typedef struct {
  const HwTileWalk* walk;
  HwLosslessEffort effort;
  int learned_nodes;  // 0 if nothing is learned.
  int steps;          // In a strip: an even number.
  int column_count;
  HwForecast forecast;
  HwMixture mixture;
  HwSymbols symbols;
  HwWeighted block[kMaxBlockSteps];
} Tile;

static void CopySample(float* to, int dx, int dy) {
  for (int i = 0; i < kColumnFloats; i += kSlots) {
    to[i] = to[i + HwNeighbour(dx, dy)];
  }
}

// Gives the lanes that are outside the tile a neighbour's sample. The first is
// at (x, y) in the tile.
static void Extend(const HwRectangle* area, float* at, int x, int y) {
  for (int lane = HwMax(-y, 0); lane < kLanes; ++lane) {
    if (x - kSkew * lane < 0) {
      CopySample(at + lane, 1, -1);
    } else if (x - kSkew * lane >= area->width) {
      CopySample(at + lane, -1, 0);
    } else if (y + lane >= area->height) {
      CopySample(at + lane, 0, -1);
    }
  }
  for (int lane = -y - 1; lane >= -y - kReach && y <= 0; --lane) {
    CopySample(at + lane, -kSkew, 1);
  }
}

static HwStatus CodeStep(Tile* tile, Plane* plane, int x, int y) {
  const HwTileWalk* walk = tile->walk;
  const HwRectangle* area = &walk->area;
  const HwStep step = {
      .channel = plane->channel,
      .x = area->x + x,
      .y = area->y + y,
      .first = HwMax(HwMax(-y, 0), (x - area->width + kSkew) / kSkew),
      .end = HwMin(HwMin(kLanes, area->height - y), x / kSkew + 1),
      .mixture = &tile->mixture,
  };
  walk->kernels->forecast(&plane->cursor, &plane->graph, &tile->forecast);
  walk->kernels->mix(&plane->cursor, tile->effort.network, &tile->forecast,
                     &tile->mixture);
  const HwStatus status = walk->code(walk->coder, &step, &tile->symbols);
  walk->kernels->record(&plane->cursor, &tile->forecast, tile->symbols.level);
  // The top row's neighbours are made up, so nothing is learned from it.
  walk->kernels->weigh(&plane->cursor, &tile->forecast, plane->graph.nodes,
                       HwMax(step.first, 1 - y), step.end,
                       &tile->block[x & (tile->effort.block_steps - 1)]);
  return status;
}

static void MoveCursor(Plane* plane, int x) {
  const int slot = kLanes - plane->cursor.guides;
  plane->cursor.at = (float*)&plane->columns[kMargin + x + kSkew * slot] + slot;
}

static void ExtendSteps(const Tile* tile, Plane* plane, int from, int to,
                        int y) {
  for (int x = from; x < to; ++x) {
    MoveCursor(plane, x);
    Extend(&tile->walk->area, plane->cursor.at, x, y);
  }
}

static HwStatus CodeStrip(Tile* tile, Plane* plane, int y) {
  const HwTileWalk* walk = tile->walk;
  const int nodes = tile->learned_nodes, size = nodes * nodes;
  const int inner_rows = y > 0 && y + kLanes <= walk->area.height;
  float *left = plane->moments, *above = left;
  memset(left, 0, size * sizeof(*left));
  if (y >= walk->area.height) {
    ExtendSteps(tile, plane, -kReach, tile->steps + kReach, y);
    return HW_OK;
  }
  ExtendSteps(tile, plane, -kReach, 0, y);
  for (int block = 0; block < tile->steps; block += tile->effort.block_steps) {
    const int end = HwMin(block + tile->effort.block_steps, tile->steps);
    above += size;
    if (nodes) walk->kernels->learn(above, left, &plane->graph);
    for (int x = block; x < end; ++x) {
      MoveCursor(plane, x);
      const HwStatus status = CodeStep(tile, plane, x, y);
      if (status != HW_OK) return status;
      if (!inner_rows || x < kStagger || x >= walk->area.width) {
        Extend(&walk->area, plane->cursor.at, x, y);
      }
    }
    walk->kernels->gather(tile->block, end - block, nodes, tile->effort.fade,
                          above, left);
  }
  ExtendSteps(tile, plane, tile->steps, tile->steps + kReach, y);
  return HwIsCancelled(walk->job) ? HW_CANCELLED : HW_OK;
}

// The rows that were in work become the rows above.
static void Slide(const Tile* tile, HwColumn* columns) {
  for (int i = 0; i + kSkew * kLanes < tile->column_count; ++i) {
    float* to = (float*)&columns[i];
    for (int at = 0; at < kColumnFloats; at += kSlots) {
      memcpy(to + at, to + at + HwNeighbour(0, kLanes), kLanes * sizeof(*to));
    }
  }
}

// The highest level whose sample is at most that of the frame before, or 0.
static int LevelBefore(const HwTileWalk* walk, int channel, int x, int y) {
  const HwPixels* before = walk->job->before;
  const int sample =
      HwChannelAt(before, x, y, HwSourceOf(before, walk->channels, channel));
  const uint16_t* found = walk->samples[channel];
  for (int count = walk->top_levels[channel] + 1; count > 1; count -= count / 2)
    found += found[count / 2] <= sample ? count / 2 : 0;
  return found - walk->samples[channel];
}

// The frame before has columns of its own, after each plane's. The last lane
// has no slot below it, so each value is also the `error` of the slot above.
static void LoadFrameBefore(const Tile* tile, const Plane* planes, int count,
                            int top) {
  const HwRectangle* area = &tile->walk->area;
  for (int slot = kLanes - kMaxGuides - 1; slot <= kSlots; ++slot) {
    const int y = area->y + HwClamp(top - kLanes + slot, 0, area->height - 1);
    for (int x = -1; x <= area->width; ++x) {
      for (int i = 0, origin = 0; i < count; ++i) {
        const int level =
            LevelBefore(tile->walk, planes[i].channel,
                        area->x + HwClamp(x, 0, area->width - 1), y);
        const float value = level - (planes[i].cursor.guides ? origin : 0);
        if (i == 0) origin = level;
        HwColumn* column =
            planes[i].columns + tile->column_count + kMargin + x + kSkew * slot;
        if (slot < kSlots) column->value[slot] = value;
        column[-kSkew].error[slot - 1] = value;
      }
    }
  }
}

static HwStatus CodeStrips(Tile* tile, Plane* planes, int count) {
  const int height = tile->walk->area.height;
  for (int top = 0; top < height + kMaxGuides; top += kLanes) {
    if (tile->walk->job->before) LoadFrameBefore(tile, planes, count, top);
    for (int i = 0; i < count; ++i) {
      const int y = top - planes[i].cursor.guides;
      const HwStatus status = CodeStrip(tile, &planes[i], y);
      if (status != HW_OK) return status;
    }
    for (int i = 0; i < count; ++i) Slide(tile, planes[i].columns);
  }
  return HW_OK;
}

HwStatus HwWalkTile(const HwTileWalk* walk) {
  const HwHeader* header = &walk->job->header;
  Tile tile = {.walk = walk,
               .effort = HwLosslessEffortOf(header->method),
               .steps = (walk->area.width + kStagger + 1) & ~1,
               .column_count = walk->area.width + kSkew * kSlots + 4 * kMargin};
  const int has_before = !!walk->job->before;
  const int nodes =
      header->K == kNothingLearned
          ? 8
          : HwMin(tile.effort.nodes + has_before * kEdgesInTime, kMaxNodes);
  tile.learned_nodes = header->K == kNothingLearned ? 0 : nodes;
  const int blocks = (tile.steps - 1) / tile.effort.block_steps + 1;
  const size_t column_floats =
      (tile.column_count << has_before) * kColumnFloats;
  const size_t plane_floats =
      column_floats + (1 + blocks + kMatricesAbove) * nodes * nodes;
  // With room to start at a cache line.
  float* memory =
      calloc(1, (walk->channels * plane_floats + kSlots) * sizeof(float));
  if (!memory) return HW_OUT_OF_MEMORY;
  float* next = memory + (-(uintptr_t)memory / sizeof(float)) % kSlots;

  Plane planes[kMaxChannels];
  int count = 0;
  for (int i = 0; i < walk->channels; ++i) {
    const int channel = HwChannelInOrder(walk->channels, i);
    if (!walk->top_levels[channel]) continue;
    Plane* plane = &planes[count];
    plane->channel = channel;
    plane->cursor =
        (HwCursor){.channel_floats = plane_floats,
                   .guides = HwIsAlpha(walk->channels, channel) ? 0 : count,
                   .top_level = walk->top_levels[channel]};
    plane->columns = (HwColumn*)next;
    plane->moments = next + column_floats;
    HwStartSampleGraph(&plane->cursor, nodes, &plane->graph);
    if (has_before)
      HwLinkToFrameBefore(&plane->cursor, column_floats / 2, &plane->graph);
    next += plane_floats;
    ++count;
  }
  const HwStatus status = CodeStrips(&tile, planes, count);
  free(memory);
  return status;
}
