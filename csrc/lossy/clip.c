#include "lossy/clip.h"

#include <stdlib.h>

#include "base/spans.h"
#include "base/threads.h"
#include "lossy/decoder.h"
#include "lossy/motion.h"
#include "lossy/references.h"
#include "lossy/render.h"

struct HwClip {
  HwFrame frame;
  HwReferences held;
  int shown;               // How many frames.
  const HwCanvas* canvas;  // Of the call.
};

HwClip* HwNewClip(const HwJob* job) {
  HwClip* clip = calloc(1, sizeof(*clip));
  if (!clip || HwOpenFrame(job, 1, &clip->frame) == HW_OK) return clip;
  HwFreeClip(clip);
  return NULL;
}

void HwFreeClip(HwClip* clip) {
  if (!clip) return;
  HwFreeReferences(&clip->held);
  HwCloseFrame(&clip->frame);
  free(clip);
}

static HwStatus DecodePicture(HwClip* clip, HwSpan* rest) {
  HwFrame* frame = &clip->frame;
  const uint64_t ahead = HwTakeNumber(rest);
  HwSpan picture;
  if (ahead > kMostAhead || !HwAimFrame(&clip->held, ahead, frame) ||
      !HwTakePiece(rest, ahead == 1, &picture))
    return HW_DAMAGED;
  const HwStatus status =
      HwDecodeFrame(frame, picture.data, picture.size, NULL);
  if (status != HW_OK) return status;
  HwUnsettleEdges(frame);
  return HwHoldFrame(&clip->held, ahead, frame);
}

static HwStatus RenderRow(void* context, int row) {
  const HwClip* clip = context;
  return HwRenderRow(&clip->held.shown->frame, row, clip->canvas)
             ? HW_OK
             : HW_OUT_OF_MEMORY;
}

HwStatus HwDecodeNextOfClip(HwClip* clip, HwSpan bytes, const HwCanvas* canvas,
                            uint32_t* checksum) {
  while (!HwIsNextReady(&clip->held)) {
    const HwStatus status = DecodePicture(clip, &bytes);
    if (status != HW_OK) return status;
  }
  if (bytes.size) return HW_DAMAGED;
  HwReference* next = HwShowNext(&clip->held);
  *checksum = next->checksum;
  next->frame.parameters.grain.seed = clip->shown++;
  clip->canvas = canvas;
  return HwTryTasks(clip->frame.job, clip->frame.rows, RenderRow, clip);
}
