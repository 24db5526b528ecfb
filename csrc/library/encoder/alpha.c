#include "library/encoder/alpha.h"

#include <stdlib.h>
#include <string.h>

#include "lossless/encoder/encode.h"
#include "src/utils/quant_levels_utils.h"

// As many as cwebp keeps at this quality.
static int LevelCount(int quality) {
  return quality <= 70 ? 2 + quality / 5 : 16 + (quality - 70) * 8;
}

static void SpaceLevels(int quality, uint8_t levels[256]) {
  const int steps = LevelCount(quality) - 1;
  for (int level = 0; level < 256; ++level)
    levels[level] = (level * steps + 127) / 255 * 255 / steps;
}

// What each 8-bit level becomes. libwebp chooses, on a small sample with the
// picture's histogram.
static void ChooseLevels(const HwPixels* pixels, int quality,
                         uint8_t levels[256]) {
  enum { kSampleSize = 1 << 14 };
  uint64_t counts[256] = {0};
  for (int y = 0; y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x)
      ++counts[HwTo8Bits(HwAlphaAt(pixels, row, x))];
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
  QuantizeLevels(sample, size, 1, LevelCount(quality), NULL);
  for (int level = 0; level < 256; ++level)
    levels[level] = sample[starts[level]];
}

static void FillPlane(const HwPixels* pixels, int quality, int is_frame,
                      void* plane) {
  uint8_t levels[256];
  if (quality < 100 && is_frame) SpaceLevels(quality, levels);
  if (quality < 100 && !is_frame) ChooseLevels(pixels, quality, levels);
  size_t at = 0;
  for (int y = 0; y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x, ++at) {
      int alpha = HwAlphaAt(pixels, row, x);
      if (quality < 100) alpha = 257 * levels[HwTo8Bits(alpha)];
      if (pixels->depth == 8) {
        ((uint8_t*)plane)[at] = alpha >> 8;
      } else {
        ((uint16_t*)plane)[at] = alpha;
      }
    }
  }
}

HwPixels HwExtractAlpha(const HwPixels* pixels, int quality, int is_frame) {
  HwPixels alpha = *pixels;
  alpha.channels = 1;
  alpha.stride = HwRowBytes(&alpha);
  void* plane = malloc(alpha.stride * alpha.height);
  if (plane) FillPlane(pixels, quality, is_frame, plane);
  alpha.samples = plane;
  return alpha;
}

HwStatus HwEncodeAlpha(const HwJob* job, int quality, const HwPixels* pixels,
                       HwBytes* coded) {
  const HwPixels alpha = HwExtractAlpha(pixels, quality, 0);
  if (!alpha.samples) return HW_OUT_OF_MEMORY;
  uint32_t checksum;
  HwBytes payload;
  const HwStatus status = HwEncodeLossless(job, &alpha, &payload, &checksum);
  free((void*)alpha.samples);
  HwBuffer chunk = {0};
  HwAppendBytes(&chunk, &checksum, sizeof(checksum));
  HwAppendBytes(&chunk, payload.data, payload.size);
  free(payload.data);
  *coded = chunk.bytes;
  return chunk.failed ? HW_OUT_OF_MEMORY : status;
}
