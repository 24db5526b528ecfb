// Rows of superblocks run in a wavefront: each stays two behind the one above,
// and starts when the last row of its own strand has ended.

#include <stdlib.h>

#include "base/threads.h"
#include "lossy/motion.h"

int HwEnterSuperblock(HwWalk* walk, int column) {
  HwFrame* frame = walk->frame;
  const int strands = frame->parameters.strands;
  if (column == 0 && walk->row >= strands) {
    HwAwait(&frame->progress[walk->row - strands], frame->columns);
  }
  if (walk->row > 0) {
    HwAwait(&frame->progress[walk->row - 1], HwMin(column + 2, frame->columns));
  }
  walk->column = column;
  walk->decoded[kLuma] = walk->decoded[kChroma] = 0;
  return HwFrameStatus(frame) == HW_OK;
}

void HwFinishSuperblock(const HwWalk* walk) {
  HwPublish(&walk->frame->progress[walk->row], walk->column + 1);
}

void HwUpdateGuide(const HwFrame* frame, int column, int row) {
  if (!frame->shifts[kChroma] ||
      (!HwLearns(frame) && !frame->parameters.strength))
    return;
  const int x = kSide * column, y = kSide * row;
  frame->kernels->halve(HwSampleAt(frame->planes[0], x, y),
                        frame->planes[0].stride,
                        HwSampleAt(frame->planes[kGuide], x / 2, y / 2),
                        frame->planes[kGuide].stride);
}

void HwStartChroma(HwWalk* walk) {
  HwUpdateGuide(walk->frame, walk->column, walk->row);
  if (HwIsMoving(walk->frame)) HwMoveChroma(walk);
}

HwArea HwSuperblockArea(const HwWalk* walk, int group) {
  const int side = HwSuperblockSide(walk->frame, group);
  return (HwArea){
      side * walk->column, side * walk->row, side, side, group, kNoHalf};
}

int HwDecodedWidth(const HwWalk* walk, int group, int y) {
  const HwFrame* frame = walk->frame;
  const int bits = 5 - frame->shifts[group], rows_up = walk->row - (y >> bits);
  if (y < 0 || rows_up < 0) return 0;
  if (rows_up >= frame->parameters.strands) return frame->columns << bits;
  if (rows_up > 0)
    return HwMin(walk->column + 1 + rows_up, frame->columns) << bits;
  const int cells =
      walk->decoded[group] >> 8 * ((y & ((1 << bits) - 1)) / 4) & 255;
  return (walk->column << bits) + 4 * __builtin_ctz(~cells);
}

// Sixteen to the octave of the mean magnitude.
static int EnergyOf(unsigned sum, const HwArea* area) {
  if (sum == 0) return 0;
  const int bits = HwLog2(sum);
  const int sixteenths = 16 * bits + ((sum << 4 >> bits) & 15);
  return HwClamp(
      sixteenths + 16 * (10 - HwLogOfSide(area->width * area->height)), 1, 255);
}

// Twice the graph's number among all, and 1 more if it is transposed.
static int TokenOf(const HwModel* model, const HwSite* site, int mode) {
  const int graphs = model->header.graphs[site->family];
  const int first = model->families[site->family].first_token;
  if (mode == kMoved) return 0;
  if (mode < kFlat)
    return first + 2 * (mode & (graphs - 1)) + (site->tall || mode >= graphs);
  if (mode == kVertical || mode == kHorizontal) {
    return first + 2 * (graphs + kVertical - kFlat) + (mode == kHorizontal);
  }
  return first + 2 * (graphs + mode - kFlat) + site->tall;
}

void HwMarkDecoded(HwWalk* walk, const HwArea* area) {
  const int mask = HwSuperblockSide(walk->frame, area->group) - 1;
  const uint64_t column =
      UINT64_C(0x0101010101010101) >> (64 - 2 * area->height);
  walk->decoded[area->group] |=
      column * ((1 << area->width / 4) - 1)
      << (2 * (area->y & mask) + (area->x & mask) / 4);
}

HW_INLINE void FillCells(int width, int height, uint64_t cell, ptrdiff_t stride,
                         HwCell* cells) {
  for (int y = 0; y < height / 4; ++y) {
    for (int x = 0; x < width / 4; ++x)
      memcpy(cells + y * stride + x, &cell, sizeof(cell));
  }
}

void HwMarkCells(HwWalk* walk, const HwSite* site, const HwBlock* block) {
  const HwFrame* frame = walk->frame;
  const HwArea* area = &site->area;
  const HwCell cell = {.token = TokenOf(frame->model, site, block->mode),
                       .mode = block->mode,
                       .width = area->width,
                       .height = area->height,
                       .level = site->level,
                       .link = block->link,
                       .spatial = block->spatial,
                       .is_steered = block->sides > 0,
                       .energies = {EnergyOf(block->sums[0], area),
                                    EnergyOf(block->sums[1], area)}};
  uint64_t word;
  memcpy(&word, &cell, sizeof(word));
  const int mask = HwSuperblockSide(frame, area->group) - 1;
  const int left = (area->x & mask) / 4, top = (area->y & mask) / 4;
  const int columns = area->width / 4, rows = area->height / 4;
  const ptrdiff_t stride = HwCellStride(frame, area->group);
  HwCell* cells = HwCellAt(frame, area->group, area->x, area->y);
  HW_BY_SHAPE(FillCells, area->width, area->height, word, stride, cells);
  HwMarkDecoded(walk, area);
  if (area->group != kLuma) return;
  if (HwIsMoving(frame)) {
    const HwMotion motion = HwMotionOf(frame, site, block);
    for (int y = 0; y < rows; ++y) {
      HwMotion* row = HwMotionAt(frame, area->x, area->y + 4 * y);
      for (int x = 0; x < columns; ++x) row[x] = motion;
    }
  }
  if (block->mode != kCopy) return;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x)
      walk->vectors[top + y][left + x] = block->pair;
  }
}
