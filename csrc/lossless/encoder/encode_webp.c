// Codes a picture as WebP lossless streams, with libwebp's own encoder.

#include <stdlib.h>
#include <string.h>

#include "base/threads.h"
#include "lossless/encoder/encoders.h"
#include "lossless/encoder/writers.h"
#include "src/webp/encode.h"
#include "src/webp/format_constants.h"

// libwebp takes up to 60 bytes for each pixel of a tile.
enum { kLargestTile = 1 << 22 };

// For each of our methods. The default has the settings of Pillow's lossless
// WebP.
static const struct {
  int method, quality;
} kEfforts[] = {{1, 25}, {1, 50}, {2, 50}, {3, 75}, {4, 80}, {4, 90}, {6, 90}};

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  HwGrid grid;
  HwBytes* streams;
} Encoder;

static int KeepGoing(int percent, const WebPPicture* picture) {
  (void)percent;
  return !HwIsCancelled(picture->user_data);
}

static int Import(const HwPixels* pixels, HwRectangle area,
                  WebPPicture* picture) {
  picture->use_argb = 1;
  picture->width = area.width, picture->height = area.height;
  if (!WebPPictureAlloc(picture)) return 0;
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(pixels, area.y + y);
    uint32_t* argb = picture->argb + y * picture->argb_stride;
    for (int x = 0; x < area.width; ++x)
      argb[x] = HwArgbAt(row, area.x + x, pixels->channels);
  }
  return 1;
}

// Leaves out the headers and the padding, which a decoder can restore.
static size_t Unwrap(uint8_t* file) {
  uint32_t size;
  memcpy(&size, file + RIFF_HEADER_SIZE + TAG_SIZE, sizeof(size));
  size -= VP8L_FRAME_HEADER_SIZE;
  memmove(file,
          file + RIFF_HEADER_SIZE + CHUNK_HEADER_SIZE + VP8L_FRAME_HEADER_SIZE,
          size);
  return size;
}

static HwStatus EncodeTile(void* context, int index) {
  const Encoder* encoder = context;
  const HwJob* job = encoder->job;
  WebPConfig config;
  WebPPicture picture;
  WebPMemoryWriter file;
  if (!WebPConfigInit(&config) || !WebPPictureInit(&picture))
    return HW_OUT_OF_MEMORY;
  WebPMemoryWriterInit(&file);
  config.lossless = config.exact = 1;
  config.method = kEfforts[job->header.method].method;
  config.quality = kEfforts[job->header.method].quality;
  picture.progress_hook = KeepGoing, picture.user_data = (void*)job;
  picture.writer = WebPMemoryWrite, picture.custom_ptr = &file;
  const int ok =
      Import(encoder->pixels, HwGridTile(&encoder->grid, index), &picture) &&
      WebPEncode(&config, &picture);
  WebPPictureFree(&picture);
  encoder->streams[index] = (HwBytes){file.mem, ok ? Unwrap(file.mem) : 0};
  return HwIsCancelled(job) ? HW_CANCELLED : ok ? HW_OK : HW_OUT_OF_MEMORY;
}

static HwGrid ChooseGrid(int width, int height) {
  const int tallest =
      HwMin(kLargestTile / HwMin(width, kWebpMaxSide), kWebpMaxSide);
  return HwWebpGrid(width, height, (height - 1) / tallest + 1);
}

HwStatus HwEncodeWebp(const HwJob* job, const HwPixels* pixels, HwBytes* out) {
  const HwGrid grid = ChooseGrid(pixels->width, pixels->height);
  const int tiles = grid.columns * grid.rows;
  Encoder encoder = {job, pixels, grid, calloc(tiles, sizeof(HwBytes))};
  const HwStatus status = encoder.streams
                              ? HwTryTasks(job, tiles, EncodeTile, &encoder)
                              : HW_OUT_OF_MEMORY;
  HwWriter writer = {0};
  HwStartDrawnPayload(&writer, kCoderWebp, grid.rows);
  return HwFinishPayload(status, &writer, encoder.streams, tiles, out);
}
