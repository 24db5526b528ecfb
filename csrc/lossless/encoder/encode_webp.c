// Codes a picture with libwebp's lossless coder.

#include <stdlib.h>
#include <string.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/hooks.h"
#include "lossless/encoder/writers.h"
#include "src/enc/vp8li_enc.h"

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

// A quality over 75 lets it copy from as far back as the default does.
static const Effort kLight = {3, 80};

// What a band's picture has as its `user_data`.
typedef struct {
  const HwJob* job;
  int whole_height;
} Band;

static int KeepGoing(int percent, const WebPPicture* picture) {
  (void)percent;
  return !HwIsCancelled(((const Band*)picture->user_data)->job);
}

int HwHookWholeHeight(const WebPPicture* picture) {
  if (picture->progress_hook != KeepGoing) return picture->height;
  return HwMin(((const Band*)picture->user_data)->whole_height, kWebpMaxSide);
}

static HwStatus RunLibwebp(const HwJob* job, const HwPixels* pixels,
                           const HwRepeats* repeats, HwRectangle area,
                           Effort effort, HwBytes* stream) {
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
  picture.user_data = &(Band){job, pixels->height};
  if (!WebPPictureAlloc(&picture)) return HW_OUT_OF_MEMORY;
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(pixels, area.y + y);
    uint32_t* argb = picture.argb + y * picture.argb_stride;
    for (int x = 0; x < area.width; ++x) {
      argb[x] = HwArgbAt(row, area.x + x, pixels->channels);
    }
  }
  HwBlankRepeats(repeats, pixels->width, area, picture.argb);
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

static HwGrid ChooseGrid(const HwPixels* pixels, int bands) {
  const int width = pixels->width, height = pixels->height;
  const int tallest =
      HwMin(kLargestTile / HwMin(width, kWebpMaxSide), kWebpMaxSide);
  return HwWebpGrid(width, height, HwMax(bands, (height - 1) / tallest + 1));
}

HwStatus HwEncodeWebp(const HwAttempt* attempt, const HwJob* job,
                      const HwPixels* pixels, HwBytes* out) {
  const HwGrid grid = ChooseGrid(pixels, attempt->webp_run.bands);
  const int tiles = grid.columns * grid.rows;
  HwBytes* streams = calloc(tiles, sizeof(*streams));
  HwStatus status = streams ? HW_OK : HW_OUT_OF_MEMORY;
  const Effort* efforts =
      attempt->webp_run.effort == kLightly && job->header.method > kLight.method
          ? &kLight
          : kEfforts[job->header.method];
  const int tries =
      attempt->webp_run.effort == kTwice && efforts[1].method ? 2 : 1;
  for (int i = 0; i < tiles * tries && status == HW_OK; ++i) {
    HwBytes stream = {0};
    status =
        RunLibwebp(job, pixels, &attempt->repeats, HwGridTile(&grid, i / tries),
                   efforts[i % tries], &stream);
    HwKeepSmaller(&streams[i / tries], stream);
  }
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderWebp, 2);
  HwWriteRepeats(&writer, &attempt->repeats, pixels->width);
  HwWriteNumber(&writer, grid.rows - 1, 0);
  return HwFinishPayload(status, &writer, streams, tiles, out);
}
