#include "base/threads.h"

#if !defined(__wasm__)
#include <pthread.h>
#include <sched.h>
#include <time.h>
#endif

typedef struct {
  HwTask task;
  void* context;
  int tasks, next_task, next_worker;
} Queue;

static int Take(int* counter) {
  return __atomic_fetch_add(counter, 1, __ATOMIC_RELAXED);
}

static void* Work(void* argument) {
  Queue* queue = argument;
  const int worker = Take(&queue->next_worker);
  for (int index; (index = Take(&queue->next_task)) < queue->tasks;) {
    queue->task(queue->context, index, worker);
  }
  return NULL;
}

#if defined(__wasm__)

// Threads would need headers that few web sites send.
enum { kUsableWorkers = 1 };

static void WorkTogether(Queue* queue, int helpers) {
  (void)helpers;
  Work(queue);
}

// Tasks run in order, so whatever one waits for is done.
void HwAwait(const int* progress, int value) {
  if (*progress < value) __builtin_trap();
}

#else

enum { kUsableWorkers = kMaxWorkers };
// A task needs under 96 kB, but far more with sanitizers or no optimisation.
enum { kStackBytes = 1 << 20 };
// Most waits are shorter than a sleep would be.
enum { kSpins = 2000, kYields = 200, kSleepNanoseconds = 50000 };

static void WorkTogether(Queue* queue, int helpers) {
  pthread_t threads[kMaxWorkers];
  pthread_attr_t attributes;
  int started = 0;
  if (helpers > 0 && !pthread_attr_init(&attributes)) {
    pthread_attr_setstacksize(&attributes, kStackBytes);
    while (started < helpers &&
           !pthread_create(&threads[started], &attributes, Work, queue)) {
      ++started;
    }
    pthread_attr_destroy(&attributes);
  }
  Work(queue);
  while (started > 0) pthread_join(threads[--started], NULL);
}

void HwAwait(const int* progress, int value) {
  for (int tries = 0; __atomic_load_n(progress, __ATOMIC_ACQUIRE) < value;) {
    if (tries == kSpins + kYields) {
      nanosleep(&(struct timespec){.tv_nsec = kSleepNanoseconds}, NULL);
    } else if (++tries > kSpins) {
      sched_yield();
    }
  }
}

#endif  // defined(__wasm__)

int HwWorkerCount(const HwJob* job, int tasks) {
  // An engine in Python would gain nothing, and need not be safe in threads.
  return job->engine ? 1
                     : HwClamp(HwMin(job->threads, tasks), 1, kUsableWorkers);
}

void HwRunTasks(const HwJob* job, int tasks, HwTask task, void* context) {
  Queue queue = {.task = task, .context = context, .tasks = tasks};
  WorkTogether(&queue, HwWorkerCount(job, tasks) - 1);
}

typedef struct {
  const HwJob* job;
  HwFallibleTask task;
  void* context;
  HwStatus status;
} Attempt;

static void Try(void* context, int index, int worker) {
  (void)worker;
  Attempt* attempt = context;
  if (__atomic_load_n(&attempt->status, __ATOMIC_RELAXED) != HW_OK) return;
  const HwStatus status = HwIsCancelled(attempt->job)
                              ? HW_CANCELLED
                              : attempt->task(attempt->context, index);
  if (status != HW_OK)
    __atomic_store_n(&attempt->status, status, __ATOMIC_RELAXED);
}

HwStatus HwTryTasks(const HwJob* job, int tasks, HwFallibleTask task,
                    void* context) {
  Attempt attempt = {job, task, context, HW_OK};
  HwRunTasks(job, tasks, Try, &attempt);
  return attempt.status;
}
