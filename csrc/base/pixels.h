// Whole pictures on their way into a format 2 coder, and out of one.

#ifndef HYBRIDWEBP_BASE_PIXELS_H_
#define HYBRIDWEBP_BASE_PIXELS_H_

#include "base/job.h"
#include "hybridwebp_encode.h"

// Where a decoder writes: always RGBA, at the header's size and depth. Grey
// goes to R, G and B alike.
typedef struct {
  void* rgba;
  size_t stride;  // In bytes.
} HwCanvas;

HW_INLINE int64_t HwAreaOf(const HwPixels* pixels) {
  return (int64_t)pixels->width * pixels->height;
}

HW_INLINE const void* HwRowOf(const HwPixels* pixels, int y) {
  return (const uint8_t*)pixels->samples + y * pixels->stride;
}

// On the scale of 16 bits, whatever the depth.
HW_INLINE int HwDeepSample(const HwPixels* pixels, const void* row, int x,
                           int channel) {
  const int at = x * pixels->channels + channel;
  return pixels->depth == 8 ? 257 * ((const uint8_t*)row)[at]
                            : ((const uint16_t*)row)[at];
}

HW_INLINE int HwHasAlpha(const HwPixels* pixels) {
  return pixels->channels % 2 == 0;
}

HW_INLINE int HwColourCount(const HwPixels* pixels) {
  return pixels->channels - HwHasAlpha(pixels);
}

// On the same scale, of pixels that have it.
HW_INLINE int HwAlphaAt(const HwPixels* pixels, const void* row, int x) {
  return HwDeepSample(pixels, row, x, pixels->channels - 1);
}

HW_INLINE size_t HwRowBytes(const HwPixels* pixels) {
  return (size_t)pixels->width * pixels->channels * (pixels->depth / 8);
}

HW_INLINE uint8_t HwTo8Bits(uint16_t sample) { return (sample + 128) / 257; }

HW_INLINE void* HwCanvasRow(const HwCanvas* canvas, int y) {
  return (uint8_t*)canvas->rgba + y * canvas->stride;
}

#endif  // HYBRIDWEBP_BASE_PIXELS_H_
