// Decides whether chroma has detail that halving would lose, and that the
// quantiser would keep.

#include "lossy/encoder/encoder.h"

enum { kTile = 4, kTilesAtOnce = 64, kMostTileRows = 96 };
// Above this quality, halving is what limits some part of any picture.
enum { kAlwaysFull = 9500 };
// In squared steps: the least detail worth its bits, and the mean excess over
// that which repays the larger planes. Tuned on the training set.
static const float kLeastDetail = 0.5f;
static const float kLeastExcess[] = {[HW_TUNE_PERCEPTUAL] = 0.012f,
                                     [HW_TUNE_PSNR] = 0.0004f};

// The energy of a third difference, which an interpolation cannot follow.
static float Detail(const int16_t* at, int apart) {
  const float difference =
      at[0] - 3 * at[apart] + 3 * at[2 * apart] - at[3 * apart];
  return difference * difference / 20;
}

int HwWantsFullChroma(const HwJob* job, const HwPixels* pixels) {
  if (pixels->channels < 3) return 0;
  if (job->header.quality >= kAlwaysFull ||
      HwMin(pixels->width, pixels->height) < kTile)
    return 1;
  const float step = HwLumaStep(&job->header);
  // An odd distance meets every phase of a pattern.
  const int apart = HwMax(pixels->height / kMostTileRows, kTile) | 1;
  double excess = 0, count = 0;
  for (int top = 0; top + kTile <= pixels->height; top += apart) {
    for (int left = 0; left + kTile <= pixels->width;
         left += kTile * kTilesAtOnce) {
      int16_t planes[3][kTile][kTile * kTilesAtOnce];
      const int width = HwMin(pixels->width - left, kTile * kTilesAtOnce);
      for (int y = 0; y < kTile; ++y) {
        HwConvertPixels(
            job, pixels, left, top + y, width,
            (int16_t* [3]){planes[0][y], planes[1][y], planes[2][y]});
      }
      for (int x = 0; x + kTile <= width; x += kTile, ++count) {
        float detail = 0;
        for (int i = 0; i < 2 * kTile; ++i) {
          const int16_t* tile = (const int16_t*)planes[1 + i / kTile] + x;
          detail += Detail(tile + i % kTile * kTile * kTilesAtOnce, 1) +
                    Detail(tile + i % kTile, kTile * kTilesAtOnce);
        }
        excess += HwPositive(detail / (4 * kTile * step * step) - kLeastDetail);
      }
    }
  }
  return excess > kLeastExcess[job->header.tune] * count;
}
