// The functions of hybridwebp.h that give pixels. A still is one frame.

#include <stdlib.h>

#include "base/spans.h"
#include "library/animation.h"
#include "library/decode.h"
#include "library/decoder.h"

struct HwFrames {
  HwFile file;  // Its timing is of the frames that are left.
  HwJob job;
  HwPlayer* player;  // NULL for a still.
  HwStatus status;
};

static HwStatus Start(HwDecoder* decoder, const uint8_t* bytes, size_t size,
                      HwFrames* frames) {
  const HwFile* file = &frames->file;
  HwStatus status = HwOpenFile(decoder, bytes, size, &frames->file);
  if (status != HW_OK) return status;
  if (file->jpeg.size) return HW_HOLDS_JPEG;
  if (file->header.flags & HW_FLAG_OWN_ENGINE && !decoder->job.engine)
    return HW_NEEDS_ENGINE;
  status = HwStartJob(decoder, &file->header, &frames->job);
  if (status != HW_OK || file->timing.frames == 1) return status;
  frames->player = HwNewPlayer(&frames->job, file);
  return frames->player ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwOpenFrames(HwDecoder* decoder, const uint8_t* bytes, size_t size,
                      HwFrames** frames) {
  if (!frames) return HW_BAD_ARGUMENT;
  *frames = calloc(1, sizeof(**frames));
  const HwStatus status =
      *frames ? Start(decoder, bytes, size, *frames) : HW_OUT_OF_MEMORY;
  if (status != HW_OK) HwCloseFrames(*frames), *frames = NULL;
  return status;
}

void HwCloseFrames(HwFrames* frames) {
  if (frames) HwFreePlayer(frames->player);
  free(frames);
}

static HwStatus DecodeNext(HwFrames* frames, const HwCanvas* canvas) {
  return frames->player ? HwPlayNext(frames->player, canvas)
                        : HwDecodeFile(&frames->job, &frames->file, canvas);
}

static int Fits(const HwHeader* header, int depth, const HwCanvas* canvas,
                size_t capacity) {
  if (!canvas->rgba || (depth != 8 && depth != 16)) return 0;
  const size_t sample = depth / 8, row = 4 * sample * header->width;
  return ((uintptr_t)canvas->rgba | canvas->stride) % sample == 0 &&
         canvas->stride >= row && capacity >= row &&
         (capacity - row) / canvas->stride >= (size_t)header->height - 1;
}

// Each row is decoded into its own first half, and spread from the end back.
static HwStatus DecodeWidening(HwFrames* frames, const HwCanvas* canvas) {
  const HwStatus status = DecodeNext(frames, canvas);
  for (int y = 0; status == HW_OK && y < frames->job.header.height; ++y) {
    uint8_t* row = HwCanvasRow(canvas, y);
    for (int i = 4 * frames->job.header.width - 1; i >= 0; --i)
      row[2 * i] = row[2 * i + 1] = row[i];
  }
  return status;
}

static HwStatus DecodeNarrowing(HwFrames* frames, const HwCanvas* canvas) {
  const int count = 4 * frames->job.header.width;
  const size_t stride = count * sizeof(uint16_t);
  const HwCanvas deep = {calloc(frames->job.header.height, stride), stride};
  const HwStatus status =
      deep.rgba ? DecodeNext(frames, &deep) : HW_OUT_OF_MEMORY;
  for (int y = 0; status == HW_OK && y < frames->job.header.height; ++y) {
    const uint16_t* in = HwCanvasRow(&deep, y);
    uint8_t* out = HwCanvasRow(canvas, y);
    for (int i = 0; i < count; ++i) out[i] = HwTo8Bits(in[i]);
  }
  free(deep.rgba);
  return status;
}

HwStatus HwNextFrame(HwFrames* frames, int depth, void* rgba, size_t stride,
                     size_t capacity, int* duration) {
  const HwCanvas canvas = {rgba, stride};
  if (!frames || !Fits(&frames->job.header, depth, &canvas, capacity))
    return HW_BAD_ARGUMENT;
  if (frames->status != HW_OK) return frames->status;
  HwTiming* left = &frames->file.timing;
  if (left->frames == 0) return HW_NO_FRAME_LEFT;
  --left->frames;
  const int shown = HwTakeNumber(&left->durations);
  if (duration) *duration = shown;
  frames->status = depth == frames->job.header.depth
                       ? DecodeNext(frames, &canvas)
                   : depth == 16 ? DecodeWidening(frames, &canvas)
                                 : DecodeNarrowing(frames, &canvas);
  return frames->status;
}

HwStatus HwDecode(HwDecoder* decoder, const uint8_t* bytes, size_t size,
                  int depth, void* rgba, size_t stride, size_t capacity) {
  HwFrames* frames;
  HwStatus status = HwOpenFrames(decoder, bytes, size, &frames);
  if (status == HW_OK)
    status = HwNextFrame(frames, depth, rgba, stride, capacity, NULL);
  HwCloseFrames(frames);
  return status;
}
