// Codes a picture as WebP lossless streams. libwebp chooses and applies the
// transforms, and image.h takes over from there.

#include <stdlib.h>

#include "base/pages.h"
#include "lossless/encoder/encoders.h"
#include "lossless/encoder/webp/image.h"
#include "lossless/encoder/writers.h"
#include "src/dsp/lossless_common.h"
#include "src/enc/vp8i_enc.h"

// Keeps a stream's size below 1 << 30.
enum { kLargestTile = 1 << 27 };
// On an icon a few bytes are a percent, so libwebp's own last stage gets a try
// too. It takes up to 17 kB for each block of 8 by 8 pixels.
enum { kBlockBits = 3, kMostIconBlocks = 96 };
// On packed colours, that stage takes about 16 bytes a pixel unless the
// picture is thinner or busier than this.
enum { kLeastQuickSide = 64, kPixelsPerBusyWord = 12 };

typedef struct {
  int method, quality;  // libwebp's.
  int rounds;           // Of our search, or kByLibwebp.
} Effort;

enum { kByLibwebp = -1 };

// For each of our methods, the first try and any second. The default has the
// settings of Pillow's lossless WebP. Only a quality over 75 copies from as far
// back as WebP can, and method 5 or a quality of 100 would keep the picture for
// further transforms.
static const Effort kEfforts[][2] = {
    {{1, 25, 0}},
    {{1, 50, 1}},
    {{2, 50, 2}},
    {{3, 75, 4}},
    {{4, 80, 8}},
    {{4, 90, 8}, {6, 90, 8}},
    {{4, 99, 16}, {6, 99, 16}},
};
static const Effort kEstimate = {3, 80, 0};

// What a picture has as its `user_data`.
typedef struct {
  const HwJob* job;
  Effort effort;
  const HwAttempt* attempt;
  uint32_t* argb;
} Run;

static int KeepGoing(int percent, const WebPPicture* picture) {
  (void)percent;
  return !HwIsCancelled(((const Run*)picture->user_data)->job);
}

// NULL for the `paper` profile's alpha, which libwebp codes by itself.
static Run* RunOf(const WebPPicture* picture) {
  return picture->progress_hook == KeepGoing ? picture->user_data : NULL;
}

void HwHookDropPicture(const WebPPicture* picture) {
  Run* run = RunOf(picture);
  if (!run) return;
  HwUnmapPages(run->argb);
  run->argb = NULL;
}

// libwebp keeps two symbols for each word that repeats no neighbour.
static int LeavesRoomForLibwebp(const VP8LEncoder* encoder) {
  const int width = encoder->current_width_, height = encoder->pic_->height;
  if (HwMin(encoder->pic_->width, height) < kLeastQuickSide) return 0;
  const uint32_t* words = encoder->argb_;
  int busy = 0;
  for (int i = width; i < width * height; ++i)
    busy += (words[i] != words[i - 1]) & (words[i] != words[i - width]);
  return busy < encoder->pic_->width * height / kPixelsPerBusyWord;
}

int HwHookTakesOver(const VP8LEncoder* encoder) {
  const Run* run = RunOf(encoder->pic_);
  if (!run || run->effort.rounds == kByLibwebp) return 0;
  return run->attempt->pace != kQuickly || !LeavesRoomForLibwebp(encoder);
}

int HwHookEncodeImage(VP8LEncoder* encoder, VP8LBitWriter* bits) {
  const Run* run = RunOf(encoder->pic_);
  return HwWriteWebpImage(run->job, run->effort.rounds,
                          run->attempt->size_to_beat, encoder, bits) == HW_OK ||
         WebPEncodingSetError(encoder->pic_, VP8_ENC_ERROR_OUT_OF_MEMORY);
}

int HwHookHashSize(const WebPPicture* picture, int area) {
  enum { kMostPerSlot = 6, kFewestSlots = 1 << 14 };
  int size = RunOf(picture) ? kFewestSlots : HASH_SIZE;
  while (size < HASH_SIZE && size * kMostPerSlot < area) size *= 2;
  return size;
}

// The caller unmaps the colours, which are NULL if there is no room.
static uint32_t* ColoursOf(const HwPixels* pixels, const HwRepeats* repeats,
                           HwRectangle area) {
  uint32_t* argb = HwMapPages(sizeof(*argb) * area.width * area.height);
  if (!argb) return NULL;
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(pixels, area.y + y);
    for (int x = 0; x < area.width; ++x)
      argb[y * area.width + x] = HwArgbAt(row, area.x + x, pixels->channels);
  }
  HwBlankRepeats(repeats, pixels->width, area, argb);
  return argb;
}

// Unmaps the run's colours. Its stream replaces a larger one.
static HwStatus RunLibwebp(Run run, HwRectangle area, HwBytes* best) {
  WebPConfig config;
  WebPPicture picture;
  VP8LBitWriter bits;
  int ok = VP8LBitWriterInit(&bits, 0) && run.argb && WebPConfigInit(&config) &&
           WebPPictureInit(&picture);
  config.lossless = config.exact = picture.use_argb = 1;
  config.method = run.effort.method, config.quality = run.effort.quality;
  picture.argb = run.argb;
  picture.width = picture.argb_stride = area.width,
  picture.height = area.height;
  picture.progress_hook = KeepGoing, picture.user_data = &run;
  ok = ok && VP8LEncodeStream(&config, &picture, &bits) &&
       VP8LBitWriterFinish(&bits) && !bits.error_;
  HwUnmapPages(run.argb);
  if (ok) {
    HwKeepBelow(best->size, best,
                (HwBytes){bits.buf_, VP8LBitWriterNumBytes(&bits)});
  } else {
    VP8LBitWriterWipeOut(&bits);
  }
  return HwIsCancelled(run.job) ? HW_CANCELLED : ok ? HW_OK : HW_OUT_OF_MEMORY;
}

// Returns how many there are.
static int ListEfforts(const HwAttempt* attempt, int method, HwRectangle area,
                       Effort list[3]) {
  const Effort* efforts = kEfforts[method];
  int count = 0;
  if (attempt->pace == kForAnEstimate) {
    list[count++] = method < kEstimate.method ? efforts[0] : kEstimate;
    return count;
  }
  for (int i = 0; i < 2 && efforts[i].method; ++i) list[count++] = efforts[i];
  const int blocks = VP8LSubSampleSize(area.width, kBlockBits) *
                     VP8LSubSampleSize(area.height, kBlockBits);
  if (blocks <= kMostIconBlocks)
    list[count++] = (Effort){efforts->method, efforts->quality, kByLibwebp};
  return count;
}

static HwGrid ChooseGrid(int width, int height) {
  const int tallest =
      HwMin(kLargestTile / HwMin(width, kWebpMaxSide), kWebpMaxSide);
  return HwWebpGrid(width, height, (height - 1) / tallest + 1);
}

HwStatus HwEncodeWebp(const HwAttempt* attempt, const HwJob* job,
                      HwInput* input, HwBytes* out) {
  const HwPixels* pixels = &input->pixels;
  const HwGrid grid = ChooseGrid(pixels->width, pixels->height);
  const int tiles = grid.columns * grid.rows;
  HwBytes* streams = calloc(tiles, sizeof(*streams));
  HwStatus status = streams ? HW_OK : HW_OUT_OF_MEMORY;
  for (int tile = 0; tile < tiles; ++tile) {
    const HwRectangle area = HwGridTile(&grid, tile);
    Effort efforts[3];
    const int tries = ListEfforts(attempt, job->header.method, area, efforts);
    for (int i = 0; i < tries && status == HW_OK; ++i) {
      if (efforts[i].rounds != kByLibwebp &&
          HwIsTooLargeToHold(streams[tile], area.width, area.height))
        continue;
      if ((status = HwHoldInput(input)) != HW_OK) break;
      const Run run = {job, efforts[i], attempt,
                       ColoursOf(pixels, &attempt->repeats, area)};
      if (tiles == 1) HwDropInput(input);
      status = RunLibwebp(run, area, &streams[tile]);
    }
  }
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderWebp, 2);
  HwWriteRepeats(&writer, &attempt->repeats, pixels->width);
  HwWriteNumber(&writer, grid.rows - 1, 0);
  return HwFinishPayload(status, &writer, streams, tiles, out);
}
