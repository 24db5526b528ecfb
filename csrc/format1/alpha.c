#include "format1/alpha.h"

#include <errno.h>

#include "base/threads.h"
#include "src/dec/vp8i_dec.h"

typedef struct {
  const HwJob* job;
  const HwCanvas* canvas;
  const HwSpan* chunks;
} Work;

static HwStatus DecodeWithLibwebp(HwSpan chunk, int width, int height,
                                  const HwCanvas* canvas) {
  VP8Decoder* decoder = VP8New();
  if (!decoder) return HW_OUT_OF_MEMORY;
  decoder->alpha_data_ = chunk.data;
  decoder->alpha_data_size_ = chunk.size;
  const VP8Io io = {.width = width,
                    .height = height,
                    .crop_right = width,
                    .crop_bottom = height};
  // libwebp's own status calls every bad header a lack of memory.
  errno = 0;
  const uint8_t* alpha = VP8DecompressAlphaRows(decoder, &io, 0, height);
  const HwStatus status = alpha             ? HW_OK
                          : errno == ENOMEM ? HW_OUT_OF_MEMORY
                                            : HW_DAMAGED;
  for (int y = 0; alpha && y < height; ++y, alpha += width) {
    uint8_t* rgba = HwCanvasRow(canvas, y);
    for (int x = 0; x < width; ++x) rgba[4 * x + 3] = alpha[x];
  }
  VP8Delete(decoder);
  return status;
}

static HwStatus DecodeTile(void* context, int tile) {
  const Work* work = context;
  const HwHeader* header = &work->job->header;
  const HwSpan chunk = work->chunks[tile];
  if (chunk.size == 0) return HW_OK;
  const HwCanvas canvas = {HwCanvasRow(work->canvas, HwTileTop(header, tile)),
                           work->canvas->stride};
  return DecodeWithLibwebp(chunk, header->width, HwTileHeight(header, tile),
                           &canvas);
}

HwStatus HwDecodeWebpAlpha(const HwJob* job, const HwSpan* chunks,
                           const HwCanvas* canvas) {
  Work work = {job, canvas, chunks};
  return HwTryTasks(job, HwTileCount(&job->header), DecodeTile, &work);
}
