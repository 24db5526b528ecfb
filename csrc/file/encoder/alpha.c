#include "file/encoder/alpha.h"

#include <stdlib.h>
#include <string.h>

#include "file/alpha.h"
#include "file/threads.h"
#include "lossless/encoder/encode.h"
#include "src/enc/vp8i_enc.h"
#include "src/utils/quant_levels_utils.h"

// Method 6 takes libwebp's lossless coder seconds a tile, for next to nothing.
enum { kMaxAlphaMethod = 5 };

HwStatus HwEncodeWebpAlpha(WebPPicture* picture, int quality, int method,
                           HwBytes* coded) {
  WebPConfig config;
  VP8Encoder* encoder = calloc(1, sizeof(*encoder));
  int ok = encoder && WebPConfigInit(&config);
  if (ok) {
    config.alpha_quality = quality;
    config.method = HwMin(method, kMaxAlphaMethod);
    encoder->config_ = &config;
    encoder->pic_ = picture;
    VP8EncInitAlpha(encoder);
    ok = VP8EncStartAlpha(encoder);
    *coded = (HwBytes){encoder->alpha_data_, encoder->alpha_data_size_};
  }
  free(encoder);
  return ok ? HW_OK : HW_OUT_OF_MEMORY;
}

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  HwBytes* coded;
  const uint8_t* levels;  // What each 8-bit level becomes, or NULL to keep all.
} Work;

// On the scale of 16 bits, whatever the depth.
HW_INLINE int AlphaAt(const HwPixels* pixels, const void* row, int x) {
  const int at = (x + 1) * pixels->channels - 1;
  return pixels->depth == 8 ? 257 * ((const uint8_t*)row)[at]
                            : ((const uint16_t*)row)[at];
}

// libwebp would choose each tile's levels by itself, which shows as seams. So
// it is given a small sample with the whole picture's histogram.
static void ChooseLevels(const HwPixels* pixels, int quality,
                         uint8_t levels[256]) {
  enum { kSampleSize = 1 << 14 };
  uint64_t counts[256] = {0};
  for (int y = 0; y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x)
      ++counts[HwTo8Bits(AlphaAt(pixels, row, x))];
  }
  const uint64_t total = (uint64_t)pixels->width * pixels->height;
  uint8_t sample[kSampleSize + 256] = {0};
  int starts[256], size = 0;
  for (int level = 0; level < 256; ++level) {
    const int share = (counts[level] * kSampleSize + total - 1) / total;
    memset(sample + size, level, share);
    starts[level] = size;
    size += share;
  }
  // As many as cwebp keeps at this quality.
  const int kept = quality <= 70 ? 2 + quality / 5 : 16 + (quality - 70) * 8;
  QuantizeLevels(sample, size, 1, kept, NULL);
  for (int level = 0; level < 256; ++level)
    levels[level] = sample[starts[level]];
}

// Returns whether any of it is translucent.
static int ExtractAlpha(const HwPixels* pixels, const uint8_t* levels,
                        void* plane) {
  int all = UINT16_MAX;
  size_t at = 0;
  for (int y = 0; y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x, ++at) {
      int alpha = AlphaAt(pixels, row, x);
      if (levels) alpha = 257 * levels[HwTo8Bits(alpha)];
      all &= alpha;
      if (pixels->depth == 8) {
        ((uint8_t*)plane)[at] = alpha >> 8;
      } else {
        ((uint16_t*)plane)[at] = alpha;
      }
    }
  }
  return all != UINT16_MAX;
}

static HwStatus EncodeDeep(const HwJob* job, const void* plane,
                           HwBytes* coded) {
  const int width = job->header.width;
  const HwPixels grey = {
      plane, width * sizeof(uint16_t), width, job->header.height, 1, 16};
  uint32_t checksum;
  const HwStatus status = HwEncodeLossless(job, &grey, coded, &checksum);
  if (status != HW_OK) return status;
  uint8_t* chunk = realloc(coded->data, sizeof(checksum) + coded->size);
  if (!chunk) return HW_OUT_OF_MEMORY;
  memmove(chunk + sizeof(checksum), chunk, coded->size);
  memcpy(chunk, &checksum, sizeof(checksum));
  *coded = (HwBytes){chunk, sizeof(checksum) + coded->size};
  return HW_OK;
}

static HwStatus EncodePlane(const HwJob* job, void* plane, HwBytes* coded) {
  const HwHeader* header = &job->header;
  if (header->depth == 16) return EncodeDeep(job, plane, coded);
  WebPPicture picture = {.colorspace = WEBP_YUV420A,
                         .width = header->width,
                         .height = header->height,
                         .a = plane,
                         .a_stride = header->width};
  return HwEncodeWebpAlpha(&picture, 100, header->method, coded);
}

static HwStatus EncodeTile(void* context, int tile) {
  const Work* work = context;
  const HwJob job = HwAlphaTileJob(work->job, tile);
  const HwPixels part = HwTileOf(work->pixels, &work->job->header, tile);
  void* plane = malloc((size_t)part.width * part.height * (part.depth / 8));
  if (!plane) return HW_OUT_OF_MEMORY;
  const HwStatus status = ExtractAlpha(&part, work->levels, plane)
                              ? EncodePlane(&job, plane, &work->coded[tile])
                              : HW_OK;
  free(plane);
  return status;
}

HwStatus HwEncodeAlpha(const HwJob* job, int quality, const HwPixels* pixels,
                       HwBytes* coded) {
  uint8_t levels[256];
  if (quality < 100) ChooseLevels(pixels, quality, levels);
  Work work = {job, pixels, coded, quality < 100 ? levels : NULL};
  return HwTryTasks(job, HwTileCount(&job->header), EncodeTile, &work);
}
