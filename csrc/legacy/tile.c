#include "legacy/tile.h"

#include <stdlib.h>

#include "base/checksum.h"

// A macroblock's steps are the tile's times one of these, over 64.
static const uint8_t kStepScales[kStepLevels] = {32, 38, 45, 54,
                                                 64, 76, 91, 108};

HwStatus HwLegacyOpenTile(const HwJob* job, int index,
                          const HwLegacyFrame* frame, HwGraphTile* tile) {
  const int first_mb_row = index * job->header.tile_mb_rows;
  const int guide_stride = 8 * frame->mb_columns;
  *tile = (HwGraphTile){
      .job = job,
      .model = job->legacy_model,
      .kernels = HwLegacyGetKernels(job->plain_kernels),
      .frame = *frame,
      .top = HwTileTop(&job->header, index),
      .has_chroma = !(job->header.flags & HW_FLAG_GREY),
      .learns = job->header.K < 16,
      .probabilities = malloc(sizeof(HwProbabilities)),
      .recent = {{{-16, 0}, {0, -16}, {-32, 0}, {0, -32}}},
      .statistics = calloc(2 * frame->mb_columns, sizeof(HwStatistics)),
      .guide_memory = calloc(16, guide_stride)};
  if (!tile->probabilities || !tile->statistics || !tile->guide_memory) {
    return HW_OUT_OF_MEMORY;
  }
  tile->guide =
      (HwLegacyPlane){tile->guide_memory + 8 * guide_stride, guide_stride};
  tile->frame.mb_rows = (HwTileHeight(&job->header, index) + 15) / 16;
  tile->frame.cells = HwLegacyCellAt(frame, 0, 16 * first_mb_row);
  tile->frame.macroblocks = HwMacroblockAt(frame, 0, first_mb_row);
  for (int p = 0; p < 3; ++p) {
    tile->frame.planes[p].pixels =
        HwPixel(frame->planes[p], 0, (p ? 8 : 16) * first_mb_row);
  }
  const HwLegacyTables* tables = &job->legacy_model->tables;
  HwProbabilities* adaptive = tile->probabilities;
  memcpy(adaptive->logits, tables->logits, sizeof(adaptive->logits));
  memcpy(adaptive->levels, tables->levels, sizeof(adaptive->levels));
  memcpy(adaptive->golomb, tables->golomb, sizeof(adaptive->golomb));
  return HW_OK;
}

void HwLegacyCloseTile(HwGraphTile* tile) {
  free(tile->probabilities);
  free(tile->statistics);
  free(tile->guide_memory);
}

void HwLegacyStartMacroblock(HwGraphTile* tile, int mb_x, int mb_y) {
  tile->mb_x = mb_x;
  tile->mb_y = mb_y;
  tile->macroblock = HwMacroblockAt(&tile->frame, mb_x, mb_y);
  tile->learned.has_weights = 0;
  memset(tile->learned.has_rotation, 0, sizeof(tile->learned.has_rotation));
  if (mb_x == 0) {
    memcpy(tile->guide_memory, tile->guide.pixels, 8 * tile->guide.stride);
  }
}

void HwLegacySetStepLevel(HwGraphTile* tile, int level) {
  tile->macroblock->step_level = level;
  for (int c = 0; c < 2; ++c) {
    tile->macroblock->steps[c] = HwClamp(
        tile->base_steps[c] * kStepScales[level] >> 6, kMinStep, kMaxStep);
  }
}

void HwLegacyFinishMacroblock(HwGraphTile* tile) {
  for (int p = 0; p < (tile->has_chroma ? 3 : 1); ++p) {
    const HwLegacyPlane plane = tile->frame.planes[p];
    const int side = p ? 8 : 16;
    tile->checksum = HwChecksumBlock(
        tile->checksum, HwPixel(plane, side * tile->mb_x, side * tile->mb_y),
        plane.stride, side);
  }
  if (tile->status == HW_OK && HwIsCancelled(tile->job)) {
    tile->status = HW_CANCELLED;
  }
}
