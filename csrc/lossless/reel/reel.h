// What the encoder and the decoder of a reel both keep from frame to frame.
// A reel is the frames of a lossless animation, or of a lossy one's alpha.
// docs/animation.md specifies it.

#ifndef HYBRIDWEBP_LOSSLESS_REEL_REEL_H_
#define HYBRIDWEBP_LOSSLESS_REEL_REEL_H_

#include "lossless/layout.h"
#include "lossless/patterns/odds.h"

enum { kBlockSide = 8 };

typedef struct HwScene HwScene;

typedef struct {
  const HwJob* job;
  int channels;
  int is_first;    // No frame has ended yet.
  HwPixels shown;  // The frame before: as a canvas, or as the encoder got it.
  int columns, rows;  // Of blocks.
  // Whether each block changes in this frame, and whether it did in the last
  // that had any change.
  uint8_t *changes, *last_changes;
  struct {
    HwTally rows[4], blocks[32];
  } stays;
  HwScene* scene;  // What patterns have learned since graphs coded a frame.
} HwReel;

// `step` is the channels of `shown`. Returns 0 if there is no memory. Either
// way the reel must be ended.
int HwStartReel(HwReel* reel, const HwJob* job, int channels, int step);
void HwEndReel(HwReel* reel);

HW_INLINE HwPixels HwCrop(const HwPixels* pixels, HwRectangle area) {
  HwPixels part = *pixels;
  part.samples = (const uint8_t*)HwRowOf(pixels, area.y) +
                 area.x * pixels->channels * (pixels->depth / 8);
  part.width = area.width, part.height = area.height;
  return part;
}

// Writes or reads `changes`.
void HwCodeChanges(HwReel* reel, HwPatternTile* coder);
// Moves `run`, which starts with only its `y`, to the next changed blocks to
// the right. Returns 0 if there are none.
int HwNextRun(const HwReel* reel, HwRectangle* run);
// Moves `area`, which starts as zeros, down to the box around the next rows of
// blocks that all have changes. Returns 0 if there are none.
int HwNextArea(const HwReel* reel, HwRectangle* area);
// The job for coding such an area as a picture. It points to `before`.
HwJob HwJobForArea(const HwReel* reel, HwRectangle area, HwPixels* before);
// Takes the changed blocks from `frame`, and returns their checksum.
uint32_t HwEndFrame(HwReel* reel, const HwPixels* frame);

#endif  // HYBRIDWEBP_LOSSLESS_REEL_REEL_H_
