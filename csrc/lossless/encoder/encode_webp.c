// Codes a picture with libwebp's lossless coder.

#include <stdlib.h>
#include <string.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/writers.h"
#include "src/enc/vp8li_enc.h"

// libwebp needs 20 to 40 bytes for each pixel of a tile, so a large picture is
// coded a band at a time. That loses the repeats across the cuts, so a picture
// up to the size of a 4K screen may stay whole.
enum { kLargestWhole = 1 << 23, kBands = 8, kLeastBand = 1 << 18 };
// Keeps a stream's size below 1 << 30.
enum { kLargestTile = 1 << 27 };

typedef struct {
  int method, quality;
} Effort;

// For each of our methods, the first try and the second. The default's first is
// that of Pillow's lossless WebP.
static const Effort kEfforts[][2] = {
    {{1, 25}},          {{1, 50}},          {{2, 50}},           {{3, 75}},
    {{4, 80}, {5, 90}}, {{5, 90}, {4, 90}}, {{5, 100}, {6, 90}},
};

static int KeepGoing(int percent, const WebPPicture* picture) {
  (void)percent;
  return !HwIsCancelled(picture->user_data);
}

static HwStatus RunLibwebp(const HwJob* job, const HwPixels* pixels,
                           HwRectangle area, Effort effort, HwBytes* stream) {
  WebPConfig config;
  WebPPicture picture;
  VP8LBitWriter bits;
  if (!WebPConfigInit(&config) || !WebPPictureInit(&picture)) {
    return HW_OUT_OF_MEMORY;
  }
  config.lossless = config.exact = 1;
  config.method = effort.method;
  config.quality = effort.quality;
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

static HwGrid ChooseGrid(int width, int height, HwWebpRun run) {
  const int64_t area = (int64_t)width * height;
  const int bands = run == kInBands || area > kLargestWhole
                        ? HwClamp(area / kLeastBand, 1, kBands)
                        : 1;
  const int tallest =
      HwMin(kLargestTile / HwMin(width, kWebpMaxSide), kWebpMaxSide);
  return HwWebpGrid(width, height, HwMax(bands, (height - 1) / tallest + 1));
}

HwStatus HwEncodeWebp(const HwJob* job, const HwPixels* pixels, HwWebpRun run,
                      HwBytes* out) {
  const HwGrid grid = ChooseGrid(pixels->width, pixels->height, run);
  const int tiles = grid.columns * grid.rows;
  HwBytes* streams = calloc(tiles, sizeof(*streams));
  HwStatus status = streams ? HW_OK : HW_OUT_OF_MEMORY;
  const Effort* efforts = kEfforts[HwClamp(job->header.method, 0, 6)];
  const int tries = run == kTwice && efforts[1].method ? 2 : 1;
  for (int i = 0; i < tiles * tries && status == HW_OK; ++i) {
    HwBytes stream = {0};
    status = RunLibwebp(job, pixels, HwGridTile(&grid, i / tries),
                        efforts[i % tries], &stream);
    HwKeepSmaller(&streams[i / tries], stream);
  }
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderWebp, 2);
  HwWriteNumber(&writer, grid.rows - 1, 0);
  return HwFinishPayload(status, &writer, streams, tiles, out);
}
