// Codes a picture with libwebp's lossless coder.

#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/writers.h"
#include "src/enc/vp8li_enc.h"

// libwebp needs some 30 bytes for each pixel of a tile, so tiles are coded one
// at a time. A cut loses the repeats across it, so a 4K screen stays whole.
enum { kTileArea = 1 << 23 };

static int KeepGoing(int percent, const WebPPicture* picture) {
  (void)percent;
  return !HwIsCancelled(picture->user_data);
}

static HwStatus EncodeTile(const HwJob* job, const HwPixels* pixels,
                           HwRectangle area, HwBytes* stream) {
  WebPConfig config;
  WebPPicture picture;
  VP8LBitWriter bits;
  if (!WebPConfigInit(&config) || !WebPPictureInit(&picture)) {
    return HW_OUT_OF_MEMORY;
  }
  config.lossless = config.exact = 1;
  config.method = HwClamp(job->header.method, 1, 5);
  config.quality = 80;
  picture.use_argb = 1;
  picture.width = area.width;
  picture.height = area.height;
  picture.progress_hook = KeepGoing;
  picture.user_data = (void*)job;
  if (!WebPPictureAlloc(&picture)) return HW_OUT_OF_MEMORY;
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(pixels, area.y + y);
    uint32_t* argb = picture.argb + y * picture.argb_stride;
    for (int x = 0; x < area.width; ++x) {
      argb[x] = HwArgbAt(row, area.x + x, pixels->channels);
    }
  }
  if (VP8LBitWriterInit(&bits, 0) &&
      VP8LEncodeStream(&config, &picture, &bits)) {
    const uint8_t* data = VP8LBitWriterFinish(&bits);
    stream->size = VP8LBitWriterNumBytes(&bits);
    stream->data = bits.error_ ? NULL : malloc(stream->size);
    if (stream->data) memcpy(stream->data, data, stream->size);
  }
  VP8LBitWriterWipeOut(&bits);
  WebPPictureFree(&picture);
  if (HwIsCancelled(job)) return HW_CANCELLED;
  return stream->data ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwEncodeDrawn(const HwJob* job, const HwPixels* pixels, HwBytes* out) {
  const int tallest =
      HwMin(kTileArea / HwMin(pixels->width, kWebpMaxSide), kWebpMaxSide);
  const HwGrid grid = HwDrawnGrid(pixels->width, pixels->height,
                                  (pixels->height - 1) / tallest + 1);
  const int tiles = grid.columns * grid.rows;
  HwBytes* streams = calloc(tiles, sizeof(*streams));
  HwStatus status = streams ? HW_OK : HW_OUT_OF_MEMORY;
  for (int i = 0; i < tiles && status == HW_OK; ++i) {
    status = EncodeTile(job, pixels, HwGridTile(&grid, i), &streams[i]);
  }
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderWebp, 1);
  HwWriteNumber(&writer, grid.rows - 1, 0);
  return HwFinishPayload(status, &writer, streams, tiles, out);
}
