#include "lossless/patterns/tiles.h"

#include <stdlib.h>

#include "base/threads.h"

typedef struct {
  HwPatternTask task;
  void* context;
  int first;  // Tile.
  size_t margin, room;
  HwColour* rooms;
} Batch;

static HwStatus RunTile(void* context, int slot) {
  const Batch* batch = context;
  return batch->task(batch->context, batch->first + slot,
                     batch->rooms + slot * batch->room + batch->margin);
}

// The calling thread allocates for all, since malloc would keep what a helper
// thread frees from the work that follows.
HwStatus HwForEachPatternTile(const HwJob* job, const HwGrid* grid,
                              HwPatternTask task, void* context) {
  const int slots = HwWorkerCount(job, grid->rows),
            tallest = (grid->height - 1) / grid->rows + 1;
  Batch batch = {task, context, .margin = HwPatternMargin(grid->width)};
  batch.room = batch.margin + grid->width * tallest;
  batch.rooms = calloc(slots, batch.room * sizeof(HwColour));
  HwStatus status = batch.rooms ? HW_OK : HW_OUT_OF_MEMORY;
  for (; status == HW_OK && batch.first < grid->rows; batch.first += slots)
    status = HwTryTasks(job, HwMin(slots, grid->rows - batch.first), RunTile,
                        &batch);
  free(batch.rooms);
  return status;
}
