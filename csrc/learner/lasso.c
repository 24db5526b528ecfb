// Block coordinate descent on the dual of the graphical lasso.

#include "base/common.h"
#include "learner/learner.h"

enum { kPasses = 4 };
// The least variance of a pixel given the others: keeps the estimate positive
// definite, which a projection between sweeps does not guarantee.
static const float kLeastVariance = 0x1p-20f;
// Far above any true weight or entry, so it only stops a runaway.
static const float kBound = 16;

static float Bounded(float value) {
  return value > kBound ? kBound : value < -kBound ? -kBound : value;
}

static float Shrink(float value, float rho) {
  return value > rho ? value - rho : value < -rho ? value + rho : 0;
}

static void AddScaled(const float* restrict row, float scale,
                      float* restrict sum) {
  for (int i = 0; i < 16; ++i) sum[i] += scale * row[i];
}

// Improves the lasso regression of pixel j on the others, and sets `fitted` to
// the covariances with pixel j that it implies.
static void Regress(const float* covariance, float rho, const float* estimate,
                    int j, float* weights, float* fitted) {
  for (int i = 0; i < 16; ++i) fitted[i] = 0;
  for (int k = 0; k < 16; ++k) AddScaled(estimate + 16 * k, weights[k], fitted);
  for (int pass = 0; pass < kPasses; ++pass) {
    for (int k = 0; k < 16; ++k) {
      const float variance = estimate[17 * k];
      if (k == j || variance < kLeastVariance) continue;
      const float unexplained =
          covariance[16 * j + k] - fitted[k] + variance * weights[k];
      const float weight = Bounded(Shrink(unexplained, rho) / variance);
      if (weight == weights[k]) continue;
      AddScaled(estimate + 16 * k, weight - weights[k], fitted);
      weights[k] = weight;
    }
  }
}

void HwLassoSweep(const float* covariance, float rho, float* estimate,
                  float* weights) {
  for (int j = 0; j < 16; ++j, weights += 16) {
    float fitted[16];
    Regress(covariance, rho, estimate, j, weights, fitted);
    float least = kLeastVariance;
    for (int k = 0; k < 16; ++k) {
      least += weights[k] * fitted[k];
      estimate[16 * j + k] = estimate[16 * k + j] = Bounded(fitted[k]);
    }
    const float variance = covariance[17 * j] + rho;
    estimate[17 * j] = Bounded(variance > least ? variance : least);
  }
}
