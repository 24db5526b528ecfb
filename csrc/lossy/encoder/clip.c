// Codes a group of frames at a time: its last from the frame before the group,
// and then the middle of each gap from the frames on both sides.

#include "lossy/encoder/clip.h"

#include <stdlib.h>

#include "lossy/encoder/encoder.h"
#include "lossy/references.h"

// The frame before a group, the group, and one that shows that more follow.
enum { kMostShots = kMostAhead + 2 };

struct HwClipEncoder {
  HwLossySettings settings;
  HwFrameSink sink;
  HwLossyEncoder* pictures;
  HwReferences held;
  HwShot shots[kMostShots];
  int count;
  HwPixels first;  // A copy, until it is coded.
  HwBuffer bytes;  // Of the next frame to be shown.
};

HwClipEncoder* HwNewClipEncoder(const HwJob* job,
                                const HwLossySettings* settings,
                                HwFrameSink sink) {
  HwClipEncoder* encoder = calloc(1, sizeof(*encoder));
  if (!encoder) return NULL;
  encoder->settings = *settings, encoder->sink = sink;
  if ((encoder->pictures = HwNewLossyEncoder(job, &encoder->settings, 1)))
    return encoder;
  free(encoder);
  return NULL;
}

static void FreeShots(HwShot* shots, int count) {
  for (int i = 0; i < count; ++i)
    HwFreeSource(&shots[i].source), free(shots[i].prospects);
}

void HwFreeClipEncoder(HwClipEncoder* encoder) {
  if (!encoder) return;
  FreeShots(encoder->shots, encoder->count);
  HwFreeReferences(&encoder->held);
  HwFreeLossyEncoder(encoder->pictures);
  free((void*)encoder->first.samples);
  free(encoder->bytes.bytes.data);
  free(encoder);
}

// Returns the end of the list.
static int* ListGap(HwShot* shots, int before, int after, int* order) {
  if (after - before < 2) return order;
  const int middle = *order++ = (before + after + 1) / 2;
  shots[middle].distances[kPast] = middle - before,
  shots[middle].distances[kFuture] = after - middle;
  return ListGap(shots, middle, after, ListGap(shots, before, middle, order));
}

static HwStatus EncodeShot(HwClipEncoder* encoder, const HwShot* shot) {
  HwLossyEncoder* pictures = encoder->pictures;
  const int ahead = HwMax(shot->distances[kPast], 1);
  HwAimFrame(&encoder->held, ahead, &pictures->frame);
  pictures->pixels = &encoder->first, pictures->source = shot->source,
  pictures->shot = shot;
  HwBytes picture;
  HwStatus status = HwEncodePicture(pictures, &picture);
  HwAppendLength(&encoder->bytes, ahead);
  if (ahead > 1) HwAppendLength(&encoder->bytes, picture.size);
  if (status == HW_OK)
    HwAppendBytes(&encoder->bytes, picture.data, picture.size);
  free(picture.data);
  if (status == HW_OK)
    status = encoder->bytes.failed
                 ? HW_OUT_OF_MEMORY
                 : HwHoldFrame(&encoder->held, ahead, &pictures->frame);
  while (status == HW_OK && HwIsNextReady(&encoder->held)) {
    HwBytes* bytes = &encoder->bytes.bytes;
    status = encoder->sink.take(encoder->sink.state,
                                (HwSpan){bytes->data, bytes->size},
                                HwShowNext(&encoder->held)->checksum);
    bytes->size = 0;
  }
  return status;
}

static HwStatus EncodeGroup(HwClipEncoder* encoder, int size) {
  HwShot* shots = encoder->shots;
  HwFrame* frame = &encoder->pictures->frame;
  const int is_opening = !encoder->held.shown;
  int order[kMostAhead] = {size};
  shots[size].distances[kPast] = size;
  ListGap(shots, 0, size, order + 1);
  HwLookAhead(frame, shots, order, size, is_opening, size + 1 < encoder->count);
  HwStatus status = HwFrameStatus(frame);
  if (status == HW_OK && is_opening) status = EncodeShot(encoder, shots);
  free((void*)encoder->first.samples);
  encoder->first.samples = NULL;
  for (int i = 0; i < size && status == HW_OK; ++i)
    status = EncodeShot(encoder, shots + order[i]);
  FreeShots(shots, size);
  encoder->count -= size;
  memmove(shots, shots + size, encoder->count * sizeof(*shots));
  return status;
}

HwStatus HwAddToClip(HwClipEncoder* encoder, const HwPixels* pixels,
                     int duration) {
  HwFrame* frame = &encoder->pictures->frame;
  if (encoder->count == 0) {
    encoder->first = *pixels;
    if (!HwCopySamples(&encoder->first)) return HW_OUT_OF_MEMORY;
  }
  HwShot* shot = &encoder->shots[encoder->count++];
  *shot = (HwShot){
      .duration = duration,
      .prospects = malloc(HwProspectCount(frame) * sizeof(HwProspect))};
  if (!shot->prospects) return HW_OUT_OF_MEMORY;
  const HwStatus status =
      HwImportSource(frame, &encoder->settings, pixels, &shot->source);
  return status == HW_OK && encoder->count == kMostShots
             ? EncodeGroup(encoder, kMostAhead)
             : status;
}

HwStatus HwEndClip(HwClipEncoder* encoder) {
  return encoder->count ? EncodeGroup(encoder, encoder->count - 1) : HW_OK;
}
