// Spreads tasks over threads that live for one call, so a fork loses nothing.

#ifndef HYBRIDWEBP_BASE_THREADS_H_
#define HYBRIDWEBP_BASE_THREADS_H_

#include "base/job.h"

enum { kMaxWorkers = 64 };

// `worker` is below HwWorkerCount, and no two running tasks share one.
typedef void (*HwTask)(void* context, int index, int worker);

int HwWorkerCount(const HwJob* job, int tasks);

// Tasks start in order, so one may wait for any earlier one. The caller's
// thread works too, and does it all if no other can be started.
void HwRunTasks(const HwJob* job, int tasks, HwTask task, void* context);

typedef HwStatus (*HwFallibleTask)(void* context, int index);

// For independent tasks. None starts after a failure or a cancellation.
HwStatus HwTryTasks(const HwJob* job, int tasks, HwFallibleTask task,
                    void* context);

// How far a task has come. One that gives up must still publish its end.
HW_INLINE void HwPublish(int* progress, int value) {
  __atomic_store_n(progress, value, __ATOMIC_RELEASE);
}

void HwAwait(const int* progress, int value);

#endif  // HYBRIDWEBP_BASE_THREADS_H_
