#include "lossless/reel/decode.h"

#include <string.h>

#include "lossless/lossless.h"
#include "lossless/reel/scene.h"

struct HwReelDecoder {
  HwReel reel;
};

HwReelDecoder* HwNewReelDecoder(const HwJob* job, int channels) {
  HwReelDecoder* decoder = malloc(sizeof(*decoder));
  if (!decoder || HwStartReel(&decoder->reel, job, channels, kMaxChannels))
    return decoder;
  HwFreeReelDecoder(decoder);
  return NULL;
}

void HwFreeReelDecoder(HwReelDecoder* decoder) {
  HwEndReel(&decoder->reel);
  free(decoder);
}

static HwStatus DecodeAreas(HwReel* reel, HwSpan rest, const HwPixels* frame) {
  HwForgetScene(reel);
  HwStatus status = HW_OK;
  for (HwRectangle area = {0}; status == HW_OK && HwNextArea(reel, &area);) {
    HwSpan payload;
    if (!HwTakePiece(&rest, 0, &payload)) return HW_DAMAGED;
    HwPixels before;
    const HwJob job = HwJobForArea(reel, area, &before);
    const HwCanvas canvas = {(void*)HwCrop(frame, area).samples, frame->stride};
    status = HwDecodeLossless(&job, payload.data, payload.size, reel->channels,
                              &canvas, NULL);
  }
  return status;
}

// Writes at least the changed blocks of `frame`.
static HwStatus DecodeChanges(HwReel* reel, HwSpan rest,
                              const HwPixels* frame) {
  const uint64_t head = HwTakeNumber(&rest), size = head / 2;
  if (!rest.data || size > rest.size) return HW_DAMAGED;
  HwPatternTile coder = {.reader = HwStartRangeReader(rest.data, size)};
  if (!reel->is_first) HwCodeChanges(reel, &coder);
  if (HwIsDamaged(&coder.reader)) return HW_DAMAGED;
  rest = (HwSpan){rest.data + size, rest.size - size};
  if (head % 2) return DecodeAreas(reel, rest, frame);
  if (!HwSuitsScene(reel)) return HW_DAMAGED;
  coder.reader = HwStartRangeReader(rest.data, rest.size);
  return HwCodeScene(reel, &coder, frame);
}

HwStatus HwDecodeNextOfReel(HwReelDecoder* decoder, HwSpan bytes,
                            const HwCanvas* canvas, uint32_t* checksum) {
  HwReel* reel = &decoder->reel;
  HwPixels frame = reel->shown;
  frame.samples = canvas->rgba, frame.stride = canvas->stride;
  *checksum = 0;
  if (bytes.size || reel->is_first) {
    const HwStatus status = DecodeChanges(reel, bytes, &frame);
    if (status != HW_OK) return status;
    *checksum = HwEndFrame(reel, &frame);
  }
  for (int y = 0; y < frame.height; ++y)
    memcpy(HwCanvasRow(canvas, y), HwRowOf(&reel->shown, y),
           reel->shown.stride);
  return HW_OK;
}
