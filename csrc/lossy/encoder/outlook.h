// Looks ahead through a clip's sources, for where each square moves and for how
// much of it later pictures will copy. That gets finer steps.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_OUTLOOK_H_
#define HYBRIDWEBP_LOSSY_ENCODER_OUTLOOK_H_

#include "lossy/encoder/source.h"

enum { kProspectSide = 16 };

// Of a square of luma.
typedef struct {
  HwMotion motion;
  int is_unchanged;  // Its source is that of its references.
  int is_frozen;     // It stays exactly as they are.
  float inherited;   // The share of its error that comes from its references.
  float importance;  // How many squares will have its error, itself included.
  float weight;      // Of its error, at its picture's steps.
} HwProspect;

// A frame that waits to be coded.
typedef struct {
  HwSource source;
  HwProspect* prospects;  // In row order, over whole superblocks.
  int distances[kSides];  // To its references, or 0.
  int duration, coarsening;
} HwShot;

// `shots` have their distances, and `order` has those after the first as they
// will be coded. The first is coded already unless `is_opening`.
void HwLookAhead(const HwFrame* frame, HwShot* shots, const int* order,
                 int count, int is_opening, int has_more);

HW_INLINE HwProspect* HwProspectAt(const HwFrame* frame, const HwShot* shot,
                                   int x, int y) {
  return shot->prospects +
         (size_t)(y / kProspectSide) * frame->columns *
             (kSide / kProspectSide) +
         x / kProspectSide;
}

HW_INLINE size_t HwProspectCount(const HwFrame* frame) {
  return (size_t)frame->columns * frame->rows *
         (kArea / kProspectSide / kProspectSide);
}

#endif  // HYBRIDWEBP_LOSSY_ENCODER_OUTLOOK_H_
