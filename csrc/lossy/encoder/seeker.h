// Looks for the vector that takes a block of luma to its likeness in another
// picture.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_SEEKER_H_
#define HYBRIDWEBP_LOSSY_ENCODER_SEEKER_H_

#include "lossy/motion.h"

typedef struct {
  const HwFrame* frame;
  HwArea area;
  HwPlane target;    // Starts at the block.
  HwPlane from;      // The whole plane.
  float miss_price;  // In bits, of each unit of absolute difference.
  HwPair expected;   // Vectors cost more as they stray from it.
  HwPair best;
  float cost;  // The best's. It starts as INFINITY.
} HwSeeker;

void HwConsider(HwSeeker* seeker, HwPair vector);
// Moves downhill from the best, with strides that halve from `first` to `last`.
void HwDescend(HwSeeker* seeker, int first, int last);

#endif  // HYBRIDWEBP_LOSSY_ENCODER_SEEKER_H_
