// Runs a task for each tile, until one fails.

#ifndef HYBRIDWEBP_LOSSLESS_TASKS_H_
#define HYBRIDWEBP_LOSSLESS_TASKS_H_

#include "common.h"

typedef HwStatus (*HwTileTask)(void* context, int tile);

HwStatus HwForEachTile(const HwJob* job, int tiles, HwTileTask task,
                       void* context);

#endif  // HYBRIDWEBP_LOSSLESS_TASKS_H_
