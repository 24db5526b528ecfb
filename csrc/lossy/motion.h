// Motion, for the pictures of a clip after its first.

#ifndef HYBRIDWEBP_LOSSY_MOTION_H_
#define HYBRIDWEBP_LOSSY_MOTION_H_

#include <stdlib.h>

#include "lossy/block.h"

// ---- candidates.c

// Sets a site's candidates, if it is luma, and the network's hints.
void HwSurveyMotion(const HwWalk* walk, HwSite* site);
// The network's token for a neighbour.
int HwMotionTokenOf(const HwCell* cell, int tall);
// A block that is not moved passes on its first candidate.
HwMotion HwMotionOf(const HwFrame* frame, const HwSite* site,
                    const HwBlock* block);

// ---- motion.c

// Writes whole vectors of 16 samples, in rows kSide apart. Beyond the picture,
// its edges repeat.
void HwFetch(const HwFrame* frame, HwPlane from, const HwArea* area,
             HwPair vector, int16_t* out);
// Chroma moves as the luma over it does, once the superblock's is final.
void HwMoveChroma(HwWalk* walk);
void HwPredictMoved(const HwWalk* walk, const HwSite* site,
                    const HwBlock* block, int plane, HwBase* base);
// The filter leaves alone what has only moved, so that nothing still flickers.
// This gives it the cells where two motions meet, once all rows are done.
void HwUnsettleEdges(HwFrame* frame);

HW_INLINE HwMotion* HwMotionAt(const HwFrame* frame, int x, int y) {
  return frame->motions + (y >> 2) * HwCellStride(frame, kLuma) + (x >> 2);
}

HW_INLINE int HwDistance(HwPair a, HwPair b) {
  return abs(a.parts[0] - b.parts[0]) + abs(a.parts[1] - b.parts[1]);
}

HW_INLINE HwPair HwVector(int x, int y) {
  return (HwPair){{HwClamp(x, -kMaxMotion, kMaxMotion),
                   HwClamp(y, -kMaxMotion, kMaxMotion)}};
}

#endif  // HYBRIDWEBP_LOSSY_MOTION_H_
