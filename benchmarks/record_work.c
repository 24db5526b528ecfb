// Notes when each unit of work starts, and what it waits for. cores.py links
// this with the codec, and the linker's --wrap puts it in the way of the calls.
// It serves one thread.

#include <time.h>

#include "base/encoder/input.h"
#include "base/threads.h"
#include "library/decode.h"
#include "lossy/block.h"

#define EXPORTED __attribute__((visibility("default")))

// As Kind and Event in schedule.py.
enum { kSerial, kTask, kAwait, kPublish };
typedef struct {
  int64_t nanoseconds, kind, counter, value;
} Event;

static Event* events;
static int capacity, running_tasks;

// Goes on counting once there is no more room.
EXPORTED int event_count;
EXPORTED __typeof__(HwEncodePicture)* const RecordedHwEncodePicture =
    HwEncodePicture;
EXPORTED __typeof__(HwDecodeFile)* const RecordedHwDecodeFile = HwDecodeFile;

EXPORTED void StartRecording(Event* room, int room_size) {
  events = room;
  capacity = room_size;
  event_count = 0;
}

static void Note(int kind, const int* counter, int value) {
  if (event_count++ >= capacity) return;
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  events[event_count - 1] =
      (Event){now.tv_sec * INT64_C(1000000000) + now.tv_nsec, kind,
              (intptr_t)counter, value};
}

EXPORTED void NoteSerial(void) { Note(kSerial, NULL, 0); }

// Tasks that a task starts count as part of it.
void __wrap_HwRunTasks(const HwJob* job, int tasks, HwTask task,
                       void* context) {
  (void)job;
  for (int index = 0; index < tasks; ++index) {
    if (running_tasks++ == 0) Note(kTask, NULL, 0);
    task(context, index, 0);
    --running_tasks;
  }
  if (running_tasks == 0) NoteSerial();
}

// threads.c's own call of HwRunTasks is out of the linker's reach.
HwStatus __wrap_HwTryTasks(const HwJob* job, int tasks, HwFallibleTask task,
                           void* context) {
  (void)job;
  HwStatus status = HW_OK;
  for (int index = 0; index < tasks && status == HW_OK; ++index) {
    if (running_tasks++ == 0) Note(kTask, NULL, 0);
    status = task(context, index);
    --running_tasks;
  }
  if (running_tasks == 0) NoteSerial();
  return status;
}

// Tasks run in order, so whatever one waits for is done.
void __wrap_HwAwait(const int* progress, int value) {
  Note(kAwait, progress, value);
}

void __real_HwFinishSuperblock(const HwWalk* walk);

void __wrap_HwFinishSuperblock(const HwWalk* walk) {
  __real_HwFinishSuperblock(walk);
  const int* progress = &walk->frame->progress[walk->row];
  Note(kPublish, progress, *progress);
}
