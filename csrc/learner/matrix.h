// Vectors of 16 floats and their matrices. Every sum runs from left to right.

#ifndef HYBRIDWEBP_LEARNER_MATRIX_H_
#define HYBRIDWEBP_LEARNER_MATRIX_H_

#include <math.h>

#include "base/common.h"

HW_INLINE float HwDot(const float* a, const float* b) {
  float sum = a[0] * b[0];
  for (int i = 1; i < 16; ++i) sum += a[i] * b[i];
  return sum;
}

HW_INLINE float HwTrace(const float* matrix) {
  float sum = matrix[0];
  for (int i = 1; i < 16; ++i) sum += matrix[17 * i];
  return sum;
}

// out = the sum of weights[k] * row k over the first `count` rows.
HW_INLINE void HwCombineRows(const float* restrict rows,
                             const float* restrict weights, int count,
                             float* restrict out) {
  for (int i = 0; i < 16; ++i) out[i] = 0;
  for (int k = 0; k < count; ++k) {
    for (int i = 0; i < 16; ++i) out[i] += weights[k] * rows[16 * k + i];
  }
}

HW_INLINE float HwQuadraticForm(const float* matrix, const float* vector) {
  float image[16];
  HwCombineRows(matrix, vector, 16, image);
  return HwDot(image, vector);
}

HW_INLINE void HwTranspose(const float* restrict matrix, float* restrict out) {
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j < 16; ++j) out[16 * i + j] = matrix[16 * j + i];
  }
}

HW_INLINE void HwSetIdentity(float* matrix) {
  for (int i = 0; i < 256; ++i) matrix[i] = 0;
  for (int i = 0; i < 16; ++i) matrix[17 * i] = 1;
}

HW_INLINE float HwLargestChange(const float* a, const float* b, int count) {
  float largest = 0;
  for (int i = 0; i < count; ++i) {
    const float change = fabsf(a[i] - b[i]);
    largest = change > largest ? change : largest;
  }
  return largest;
}

#endif  // HYBRIDWEBP_LEARNER_MATRIX_H_
