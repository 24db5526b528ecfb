#include "lossless/reel/reel.h"

#include <string.h>

#include "base/checksum.h"

int HwStartReel(HwReel* reel, const HwJob* job, int channels, int step) {
  const HwHeader* header = &job->header;
  *reel = (HwReel){
      job,
      channels,
      .is_first = 1,
      .shown = {NULL, 0, header->width, header->height, step, header->depth},
      .columns = (header->width - 1) / kBlockSide + 1,
      .rows = (header->height - 1) / kBlockSide + 1};
  reel->shown.stride = HwRowBytes(&reel->shown);
  reel->shown.samples = calloc(header->height, reel->shown.stride);
  HwStartTallies(&reel->stays, sizeof(reel->stays));
  const int blocks = reel->columns * reel->rows;
  if (!(reel->changes = malloc(2 * blocks))) return 0;
  reel->last_changes = reel->changes + blocks;
  memset(reel->changes, 1, 2 * blocks);
  return !!reel->shown.samples;
}

void HwEndReel(HwReel* reel) {
  free((void*)reel->shown.samples);
  free(reel->changes);
  free(reel->scene);
}

void HwCodeChanges(HwReel* reel, HwPatternTile* coder) {
  const int columns = reel->columns;
  for (int y = 0, has_above = 0; y < reel->rows; ++y) {
    uint8_t* row = reel->changes + y * columns;
    const uint8_t* last = reel->last_changes + y * columns;
    const int has_any = !HwDecideByTally(
        coder, &reel->stays.rows[has_above + 2 * !!memchr(last, 1, columns)],
        !memchr(row, 1, columns));
    if (!has_any) memset(row, 0, columns);
    for (int x = 0; has_any && x < columns; ++x) {
      const int around = (x && row[x - 1]) + 2 * (y && row[x - columns]) +
                         4 * (y && x && row[x - 1 - columns]) +
                         8 * (y && x + 1 < columns && row[x + 1 - columns]);
      row[x] = !HwDecideByTally(
          coder, &reel->stays.blocks[around + 16 * last[x]], !row[x]);
    }
    has_above = has_any;
  }
}

int HwNextRun(const HwReel* reel, HwRectangle* run) {
  const uint8_t* row = reel->changes + run->y / kBlockSide * reel->columns;
  int first = (run->x + run->width + kBlockSide - 1) / kBlockSide;
  while (first < reel->columns && !row[first]) ++first;
  int end = first;
  while (end < reel->columns && row[end]) ++end;
  run->x = first * kBlockSide;
  run->width = HwMin(end * kBlockSide, reel->shown.width) - run->x;
  run->height = HwMin(kBlockSide, reel->shown.height - run->y);
  return end > first;
}

int HwNextArea(const HwReel* reel, HwRectangle* area) {
  int top = area->y + area->height, bottom = 0, left = HW_MAX_SIDE, right = 0;
  for (int y = top; y < reel->shown.height && (!bottom || bottom == y);
       y += kBlockSide) {
    if (!bottom) top = y;
    for (HwRectangle run = {.y = y}; HwNextRun(reel, &run);) {
      left = HwMin(left, run.x), right = HwMax(right, run.x + run.width);
      bottom = y + run.height;
    }
  }
  *area = (HwRectangle){left, top, right - left, bottom - top};
  return bottom > 0;
}

HwJob HwJobForArea(const HwReel* reel, HwRectangle area, HwPixels* before) {
  HwJob job = *reel->job;
  job.header.width = area.width, job.header.height = area.height;
  *before = HwCrop(&reel->shown, area);
  if (!reel->is_first && job.header.K != kNothingLearned) job.before = before;
  return job;
}

uint32_t HwEndFrame(HwReel* reel, const HwPixels* frame) {
  uint64_t state = 0;
  for (int top = 0; top < frame->height; top += kBlockSide) {
    for (HwRectangle run = {.y = top}; HwNextRun(reel, &run);) {
      const HwPixels from = HwCrop(frame, run), to = HwCrop(&reel->shown, run);
      for (int y = 0; y < run.height; ++y)
        memcpy((void*)HwRowOf(&to, y), HwRowOf(&from, y), HwRowBytes(&to));
      state = HwMix(state, (uint64_t)(run.y * 65536u + run.x) << 32 |
                               HwChecksumPixels(&to, reel->channels));
    }
  }
  memcpy(reel->last_changes, reel->changes, reel->columns * reel->rows);
  reel->is_first = 0;
  return HwFinishChecksum(state);
}
