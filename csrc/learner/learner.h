// The paper's learner: from a covariance and a model basis to a hybrid basis.
// hybridwebp/engine/learner.py states the same method, operation for operation.
//
// Matrices are 16x16 floats in row order, and a basis has one vector to a row.

#ifndef HYBRIDWEBP_LEARNER_LEARNER_H_
#define HYBRIDWEBP_LEARNER_LEARNER_H_

typedef struct {
  int K;
  int solver;
  float rho;
  int plain_kernels;
} HwLearner;

void HwLearnBasis(const HwLearner* learner, const float* covariance,
                  const float* model, float* basis);

// Format 2's learner: the closed form where the model's basis is the identity,
// with few sweeps of Jacobi. It uses up `covariance`, whose trace is about 1.
void HwLearnRotation(int plain_kernels, int K, float* covariance, float* basis);

// A covariance from a few examples is too rough to repay more than the quick
// number of sweeps.
enum { kFullSweeps = 8, kQuickSweeps = 2 };

// The two kernels that the Python engine shares.

// Diagonalises rows and columns K to 15 of the symmetric `matrix`, whose trace
// is about 1, and turns the same rows of `basis` along with them.
void HwDiagonalise(int plain_kernels, int K, int sweeps, float* matrix,
                   float* basis);
// One pass of the dual graphical lasso over the columns of `estimate`.
// Row j of `weights` is column j's regression, kept from pass to pass.
void HwLassoSweep(const float* covariance, float rho, float* estimate,
                  float* weights);

#endif  // HYBRIDWEBP_LEARNER_LEARNER_H_
