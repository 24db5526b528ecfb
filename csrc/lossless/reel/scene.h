// Codes a frame's changed blocks by the patterns of the frames so far.

#ifndef HYBRIDWEBP_LOSSLESS_REEL_SCENE_H_
#define HYBRIDWEBP_LOSSLESS_REEL_SCENE_H_

#include "lossless/reel/reel.h"

enum { kLargestScene = 1 << 26 };  // In pixels.

HW_INLINE int HwSuitsScene(const HwReel* reel) {
  return reel->shown.depth == 8 && reel->job->header.K != kNothingLearned &&
         HwAreaOf(&reel->shown) <= kLargestScene;
}

HW_INLINE void HwForgetScene(HwReel* reel) {
  free(reel->scene);
  reel->scene = NULL;
}

// Only the reader or the writer of `coder` counts. A decoder's `frame` is a
// canvas, and is written to.
HwStatus HwCodeScene(HwReel* reel, const HwPatternTile* coder,
                     const HwPixels* frame);

#endif  // HYBRIDWEBP_LOSSLESS_REEL_SCENE_H_
