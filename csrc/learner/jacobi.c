// Cyclic Jacobi. Round r of a sweep turns the eight planes (i, i ^ r) at once,
// so fifteen rounds meet every pair.

#include <math.h>

#include "base/common.h"
#include "learner/kernels/kernels.h"
#include "learner/learner.h"

// Smaller entries are rounding noise, in a matrix whose trace is 1.
static const float kNegligible = 0x1p-24f;
// Convergence is quadratic, so a sweep that met no squared correlation above
// this leaves next to none.
static const float kSettled = 0x1p-10f;

// Sets the rotations that zero one round's entries. Returns whether there are
// any, and clears `settled` if one is large.
static int FindRotations(const float* a, int K, int round, float* c, float* s,
                         int* settled) {
  const int below_highest_bit = (1 << HwLog2(round)) - 1;
  int any = 0;
  for (int pair = 0; pair < 8; ++pair) {
    const int p = pair + (pair & ~below_highest_bit), q = p ^ round;
    const float entry = a[16 * p + q];
    float cosine = 1, sine = 0;
    if (p >= K && fabsf(entry) > kNegligible) {
      const float gap = a[17 * q] - a[17 * p];
      const float twice = (gap < 0 ? -2.0f : 2.0f) * entry;
      const float adjacent = fabsf(gap) + sqrtf(gap * gap + twice * twice);
      const float scale = 1 / sqrtf(adjacent * adjacent + twice * twice);
      cosine = adjacent * scale;
      sine = twice * scale;
      *settled &= entry * entry <= kSettled * (a[17 * p] * a[17 * q]);
      any = 1;
    }
    c[p] = c[q] = cosine;
    s[p] = -sine;
    s[q] = sine;
  }
  return any;
}

void HwDiagonalise(int plain_kernels, int K, int sweeps, float* matrix,
                   float* basis) {
  const HwKernels* kernels = HwGetKernels(plain_kernels);
  for (int sweep = 0, settled = 0; sweep < sweeps && !settled; ++sweep) {
    settled = 1;
    for (int round = 1; round < 16; ++round) {
      HW_ALIGNED float c[16], s[16];
      if (FindRotations(matrix, K, round, c, s, &settled)) {
        kernels->rotate(matrix, basis, round, c, s);
      }
    }
  }
}
