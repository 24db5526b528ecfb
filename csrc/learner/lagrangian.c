#include "learner/lagrangian.h"

#include <string.h>

#include "learner/matrix.h"

enum { kSquarings = 10, kMaxSteps = 64 };
// Lifts the complement above rounding noise where the covariance has no rank.
static const float kLift = 0x1p-16f;
static const float kNegligible = 0x1p-40f;
static const float kGamma = 1;
static const float kStep = 0.5f;  // 1 / the gradient's Lipschitz constant.
static const float kSettled = 0x1p-20f;

static void Normalise(float* vector) {
  const float length = sqrtf(HwDot(vector, vector));
  if (length > 0) {
    for (int i = 0; i < 16; ++i) vector[i] /= length;
  }
}

// Scales to a trace of 1, and zeroes what a squaring would make subnormal.
static void Rescale(const float* restrict matrix, float* restrict out) {
  const float trace = HwTrace(matrix);
  const float scale = trace > kNegligible ? 1 / trace : 0;
  for (int i = 0; i < 256; ++i) {
    const float entry = matrix[i] * scale;
    out[i] = fabsf(entry) > kNegligible && fabsf(entry) < 2 ? entry : 0;
  }
}

// The covariance's top eigenvector within the range of `projector`.
static void TopEigenvector(const HwKernels* kernels, const float* lifted,
                           const float* projector, float* vector) {
  HW_ALIGNED float power[256], next[256];
  kernels->multiply(projector, lifted, power);
  kernels->multiply(power, projector, next);
  for (int n = 0; n < kSquarings; ++n) {
    Rescale(next, power);
    kernels->multiply(power, power, next);
  }
  int best = 0;
  for (int i = 1; i < 16; ++i) {
    if (next[17 * i] > next[17 * best]) best = i;
  }
  memcpy(vector, next + 16 * best, 16 * sizeof(*vector));
  Normalise(vector);
}

// Maximises target . v in the unit ball, orthogonal to `count` rows of `basis`.
static void Align(const float* target, const float* basis, int count,
                  float* v) {
  float multipliers[16] = {0}, overlaps[16], pulls[16];
  memcpy(v, target, 16 * sizeof(*v));
  for (int step = 0; step < kMaxSteps; ++step) {
    for (int k = 0; k < count; ++k) {
      overlaps[k] = HwDot(basis + 16 * k, v);
      pulls[k] = multipliers[k] + 2 * kGamma * overlaps[k];
      multipliers[k] += kGamma * overlaps[k];
    }
    float next[16];
    HwCombineRows(basis, pulls, count, next);
    for (int i = 0; i < 16; ++i) next[i] = v[i] - kStep * (next[i] - target[i]);
    if (HwDot(next, next) > 1) Normalise(next);
    const float change = HwLargestChange(next, v, 16);
    memcpy(v, next, sizeof(next));
    if (change <= kSettled) break;
  }
  Normalise(v);
}

void HwSolveLagrangian(const HwKernels* kernels, int K, const float* covariance,
                       float* basis) {
  HW_ALIGNED float lifted[256], projector[256];
  memcpy(lifted, covariance, sizeof(lifted));
  for (int i = 0; i < 16; ++i) lifted[17 * i] += kLift;
  HwSetIdentity(projector);
  for (int k = 0; k < 16; ++k) {
    float target[16], v[16];
    if (k >= K) {
      TopEigenvector(kernels, lifted, projector, target);
      Align(target, basis, k, v);
      memcpy(basis + 16 * k, v, sizeof(v));
    }
    memcpy(v, basis + 16 * k, sizeof(v));
    for (int i = 0; i < 16; ++i) {
      for (int j = 0; j < 16; ++j) projector[16 * i + j] -= v[i] * v[j];
    }
  }
}
