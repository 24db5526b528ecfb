#include "lossy/references.h"

#include "base/memory.h"
#include "base/threads.h"
#include "lossy/block.h"
#include "lossy/render.h"

int HwAimFrame(const HwReferences* held, int ahead, HwFrame* frame) {
  const HwReference* next = held->count ? held->waiting[held->count - 1] : NULL;
  const int farthest = next ? next->ahead - 1 : held->shown ? kMostAhead : 1;
  if (ahead < 1 || ahead > farthest || held->count == kMostWaiting) return 0;
  frame->references[kPast] = held->shown ? &held->shown->frame : NULL;
  frame->references[kFuture] = next ? &next->frame : NULL;
  frame->distances[kPast] = held->shown ? ahead : 0;
  frame->distances[kFuture] = next ? next->ahead - ahead : 0;
  memset(frame->progress, 0, frame->rows * sizeof(*frame->progress));
  return 1;
}

typedef struct {
  const HwFrame* coded;
  HwFrame* finished;
} Finishing;

static HwStatus FinishRow(void* context, int row) {
  const Finishing* finishing = context;
  HwFrame* frame = finishing->finished;
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const int side = HwSuperblockSide(frame, p > 0);
    const HwPlane out = {HwSampleAt(frame->planes[p], 0, side * row),
                         frame->planes[p].stride};
    if (!HwFinishLines(finishing->coded, p,
                       (HwLines){side * row, side * (row + 1)}, out))
      return HW_OUT_OF_MEMORY;
  }
  for (int column = 0; column < frame->columns; ++column)
    HwUpdateGuide(frame, column, row);
  return HW_OK;
}

HwStatus HwHoldFrame(HwReferences* held, int ahead, const HwFrame* frame) {
  HwReference** slot = &held->waiting[held->count];
  if (!*slot) {
    if (!(*slot = malloc(sizeof(**slot)))) return HW_OUT_OF_MEMORY;
    const HwStatus status = HwOpenFrame(frame->job, 1, &(*slot)->frame);
    if (status != HW_OK) return status;
  }
  HwReference* reference = held->waiting[held->count++];
  HwFrame* finished = &reference->frame;
  reference->ahead = ahead, reference->checksum = HwFrameChecksum(frame);
  // Every picture is rendered alike, or what is still would flicker.
  finished->parameters = (HwParameters){.steps = {frame->parameters.steps[0]},
                                        .strength = frame->parameters.strength,
                                        .grain = frame->parameters.grain};
  HwApplySteps(finished);
  finished->distances[kPast] = frame->distances[kPast];
  const size_t cells = HwCellCount(frame, kLuma);
  memcpy(finished->cells[kLuma], frame->cells[kLuma], cells * sizeof(HwCell));
  memcpy(finished->motions, frame->motions, cells * sizeof(HwMotion));
  return HwTryTasks(frame->job, frame->rows, FinishRow,
                    &(Finishing){frame, finished});
}

HwReference* HwShowNext(HwReferences* held) {
  HwReference* spare = held->shown;
  held->shown = held->waiting[--held->count];
  held->waiting[held->count] = spare;
  for (int i = 0; i < held->count; ++i) --held->waiting[i]->ahead;
  return held->shown;
}

static void FreeReference(HwReference* reference) {
  if (reference) HwCloseFrame(&reference->frame);
  free(reference);
}

void HwFreeReferences(HwReferences* held) {
  FreeReference(held->shown);
  for (int i = 0; i < kMostWaiting; ++i) FreeReference(held->waiting[i]);
}
