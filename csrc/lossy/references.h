// The finished pictures of a clip that others may follow: the one shown last,
// and a stack of those that were coded before their turn, the nearest on top.

#ifndef HYBRIDWEBP_LOSSY_REFERENCES_H_
#define HYBRIDWEBP_LOSSY_REFERENCES_H_

#include "lossy/frame.h"

// Halving so many frames again and again needs so many pictures at once.
enum { kMostAhead = 16, kMostWaiting = 5 };

typedef struct {
  HwFrame frame;  // Its planes are filtered.
  int ahead;      // Frames after the one shown last.
  uint32_t checksum;
} HwReference;

// Starts as zeros.
typedef struct {
  HwReference* shown;
  HwReference* waiting[kMostWaiting];  // Those past `count` are spare.
  int count;
} HwReferences;

// Whether the next frame to show is finished.
HW_INLINE int HwIsNextReady(const HwReferences* held) {
  return held->count && held->waiting[held->count - 1]->ahead == 1;
}

// Readies `frame` for the picture that is so far ahead. Returns 0 if there can
// be no such picture now.
int HwAimFrame(const HwReferences* held, int ahead, HwFrame* frame);
// Filters a coded picture onto the stack.
HwStatus HwHoldFrame(HwReferences* held, int ahead, const HwFrame* frame);
// The next frame must be ready.
HwReference* HwShowNext(HwReferences* held);
void HwFreeReferences(HwReferences* held);

#endif  // HYBRIDWEBP_LOSSY_REFERENCES_H_
