#include "learner/learner.h"

#include <string.h>

#include "base/header.h"
#include "learner/kernels/kernels.h"
#include "learner/lagrangian.h"
#include "learner/matrix.h"

enum { kMaxAlternations = 12 };
// Both are shares of the covariance's trace.
static const float kLeastVariance = 0x1p-20f;
static const float kSettled = 0x1p-10f;

// Turns the last 16 - K vectors of `basis` into the eigenvectors of `matrix`,
// which is in their coordinates, by falling variance.
static void Diagonalise(int plain_kernels, int K, int sweeps, float* matrix,
                        float* basis) {
  HW_ALIGNED float turned[256];
  memcpy(turned, basis, sizeof(turned));
  HwDiagonalise(plain_kernels, K, sweeps, matrix, turned);
  for (int i = K; i < 16; ++i) {
    int rank = K;
    for (int j = K; j < i; ++j) rank += matrix[17 * j] >= matrix[17 * i];
    for (int j = i + 1; j < 16; ++j) rank += matrix[17 * j] > matrix[17 * i];
    memcpy(basis + 16 * rank, turned + 16 * i, 16 * sizeof(*basis));
  }
}

// The closed form: eigenvectors of the covariance within the span of the
// model's last 16 - K vectors.
static void SolveExactly(const HwLearner* learner, const float* covariance,
                         float* basis) {
  const HwKernels* kernels = HwGetKernels(learner->plain_kernels);
  HW_ALIGNED float half[256], transposed[256], matrix[256];
  HwTranspose(basis, transposed);
  kernels->multiply(basis, covariance, half);
  kernels->multiply(half, transposed, matrix);
  Diagonalise(learner->plain_kernels, learner->K, kFullSweeps, matrix, basis);
}

void HwLearnRotation(int plain_kernels, int K, float* covariance,
                     float* basis) {
  HwSetIdentity(basis);
  Diagonalise(plain_kernels, K, kQuickSweeps, covariance, basis);
}

static void Solve(const HwLearner* learner, const float* covariance,
                  const float* model, float* basis) {
  memcpy(basis, model, 256 * sizeof(*basis));
  if (learner->solver == HW_SOLVER_EXACT) {
    SolveExactly(learner, covariance, basis);
  } else {
    HwSolveLagrangian(HwGetKernels(learner->plain_kernels), learner->K,
                      covariance, basis);
  }
}

// Replaces `covariance` with its projection: the matrix that has `basis` as
// its eigenvectors, with eigenvalues that never rise.
static void Project(const HwKernels* kernels, const float* basis,
                    float* covariance) {
  HW_ALIGNED float scaled[256], transposed[256];
  float variance = INFINITY;
  for (int k = 0; k < 16; ++k) {
    const float own = HwQuadraticForm(covariance, basis + 16 * k);
    if (own < variance) variance = own > kLeastVariance ? own : kLeastVariance;
    for (int i = 0; i < 16; ++i) {
      scaled[16 * k + i] = variance * basis[16 * k + i];
    }
  }
  HwTranspose(basis, transposed);
  kernels->multiply(transposed, scaled, covariance);
}

static void AlternateWithLasso(const HwLearner* learner,
                               const float* covariance, float rho,
                               const float* model, float* basis) {
  HW_ALIGNED float estimate[256], previous[256], weights[256] = {0};
  memcpy(estimate, covariance, sizeof(estimate));
  for (int i = 0; i < 16; ++i) estimate[17 * i] += rho;
  for (int n = 0; n < kMaxAlternations; ++n) {
    memcpy(previous, estimate, sizeof(previous));
    HwLassoSweep(covariance, rho, estimate, weights);
    Solve(learner, estimate, model, basis);
    Project(HwGetKernels(learner->plain_kernels), basis, estimate);
    if (HwLargestChange(estimate, previous, 256) <= kSettled) break;
  }
}

void HwLearnBasis(const HwLearner* learner, const float* covariance,
                  const float* model, float* basis) {
  const float trace = HwTrace(covariance);
  if (learner->K == 16 || !(trace > 0)) {
    memcpy(basis, model, 256 * sizeof(*basis));
    return;
  }
  // With the estimate's trace at 1, the tolerances suit any contrast.
  const float scale = 1 / (trace + 16 * learner->rho);
  HW_ALIGNED float scaled[256];
  for (int i = 0; i < 256; ++i) scaled[i] = covariance[i] * scale;
  if (learner->rho > 0) {
    AlternateWithLasso(learner, scaled, learner->rho * scale, model, basis);
  } else {
    Solve(learner, scaled, model, basis);
  }
}
