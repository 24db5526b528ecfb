#include "library/encoder/hidden.h"

#include <stdlib.h>
#include <string.h>

enum { kSquare = 8, kGrey = 1 << 15 };

int HwHasHiddenPixels(const HwPixels* pixels) {
  for (int y = 0; HwHasAlpha(pixels) && y < pixels->height; ++y) {
    const void* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      if (!HwAlphaAt(pixels, row, x)) return 1;
    }
  }
  return 0;
}

// `colour` is on the scale of 16 bits.
static void PaintHidden(const HwPixels* pixels, const int colour[3]) {
  for (int y = 0; y < pixels->height; ++y) {
    void* row = (void*)HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      if (HwAlphaAt(pixels, row, x)) continue;
      for (int c = 0; c < HwColourCount(pixels); ++c) {
        const int at = x * pixels->channels + c;
        if (pixels->depth == 8) {
          ((uint8_t*)row)[at] = HwTo8Bits(colour[c]);
        } else {
          ((uint16_t*)row)[at] = colour[c];
        }
      }
    }
  }
}

void HwBlackenHidden(const HwPixels* pixels) {
  PaintHidden(pixels, (int[3]){0});
}

// Leaves `mean` as it is if nothing is visible.
static void AverageVisible(const HwPixels* square, int mean[3]) {
  int sums[3] = {0}, count = 0;
  for (int y = 0; y < square->height; ++y) {
    const void* row = HwRowOf(square, y);
    for (int x = 0; x < square->width; ++x) {
      if (!HwAlphaAt(square, row, x)) continue;
      for (int c = 0; c < HwColourCount(square); ++c)
        sums[c] += HwDeepSample(square, row, x, c);
      ++count;
    }
  }
  for (int c = 0; count && c < 3; ++c) mean[c] = sums[c] / count;
}

void HwFlattenHidden(const HwPixels* pixels) {
  const int pixel_bytes = pixels->channels * pixels->depth / 8;
  for (int top = 0; top < pixels->height; top += kSquare) {
    int mean[3] = {kGrey, kGrey, kGrey};
    for (int left = 0; left < pixels->width; left += kSquare) {
      HwPixels square = *pixels;
      square.samples =
          (const uint8_t*)HwRowOf(pixels, top) + left * pixel_bytes;
      square.width = HwMin(kSquare, pixels->width - left);
      square.height = HwMin(kSquare, pixels->height - top);
      AverageVisible(&square, mean);
      PaintHidden(&square, mean);
    }
  }
}
