// A learned basis, rounded to the integer matrices that code with it.

#ifndef HYBRIDWEBP_LEARNER_TRANSFORM_H_
#define HYBRIDWEBP_LEARNER_TRANSFORM_H_

#include "base/common.h"
#include "learner/kernels/kernels.h"

typedef struct {
  HW_ALIGNED int16_t forward[256];
  HW_ALIGNED int16_t inverse[256];
} HwTransform;

// Basis vector k gives coefficient slots[k].
static inline void HwRoundBasis(const float* basis, const uint8_t slots[16],
                                HwTransform* transform) {
  enum { kOne = 1 << kBasisBits };
  for (int k = 0; k < 16; ++k) {
    int16_t row[16];
    for (int i = 0; i < 16; ++i) {
      // The offset makes the cast round down on both sides of zero.
      row[i] = (int)(basis[16 * k + i] * kOne + (2 * kOne + 0.5f)) - 2 * kOne;
    }
    for (int i = 0; i < 16; ++i) {
      transform->forward[HwWeightIndex(i, slots[k], 16)] = row[i];
      transform->inverse[HwWeightIndex(slots[k], i, 16)] = row[i];
    }
  }
}

#endif  // HYBRIDWEBP_LEARNER_TRANSFORM_H_
