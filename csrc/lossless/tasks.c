#include "lossless/tasks.h"

#include "file/threads.h"

typedef struct {
  const HwJob* job;
  HwTileTask task;
  void* context;
  int status;
} Run;

static void RunTile(void* context, int tile, int worker) {
  (void)worker;
  Run* run = context;
  if (__atomic_load_n(&run->status, __ATOMIC_RELAXED) != HW_OK) return;
  const HwStatus status =
      HwIsCancelled(run->job) ? HW_CANCELLED : run->task(run->context, tile);
  if (status != HW_OK) __atomic_store_n(&run->status, status, __ATOMIC_RELAXED);
}

HwStatus HwForEachTile(const HwJob* job, int tiles, HwTileTask task,
                       void* context) {
  Run run = {job, task, context, HW_OK};
  HwRunTasks(job, tiles, RunTile, &run);
  return run.status;
}
