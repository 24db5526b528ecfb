// The paper's own solver: one vector at a time, by an augmented Lagrangian and
// proximal gradient steps.

#ifndef HYBRIDWEBP_LEARNER_LAGRANGIAN_H_
#define HYBRIDWEBP_LEARNER_LAGRANGIAN_H_

#include "learner/kernels/kernels.h"

// Replaces rows K to 15 of `basis` with vectors learned from `covariance`.
void HwSolveLagrangian(const HwKernels* kernels, int K, const float* covariance,
                       float* basis);

#endif  // HYBRIDWEBP_LEARNER_LAGRANGIAN_H_
