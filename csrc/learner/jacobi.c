// Cyclic Jacobi. Round r of a sweep turns the eight planes (i, i ^ r) at once,
// so fifteen rounds meet every pair.

#include <math.h>

#include "common.h"
#include "kernels/kernels.h"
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
  const int below_highest_bit = (1 << (31 - __builtin_clz(round))) - 1;
  float entries[8], firsts[8], seconds[8], cosines[8], sines[8];
  for (int pair = 0; pair < 8; ++pair) {
    const int p = pair + (pair & ~below_highest_bit), q = p ^ round;
    entries[pair] = p >= K ? a[16 * p + q] : 0;
    firsts[pair] = a[17 * p], seconds[pair] = a[17 * q];
  }
  // Without branches, so that compilers take the roots of several at once.
  int any = 0, any_large = 0;
  _Pragma("GCC unroll 1") for (int pair = 0; pair < 8; ++pair) {
    const float entry = entries[pair], gap = seconds[pair] - firsts[pair];
    const int turns = fabsf(entry) > kNegligible;
    const float twice = (turns - 2 * (turns & (gap < 0))) * 2.0f * entry;
    // Adding 1 to what does not turn gives it a cosine of 1, and no 0 / 0.
    const float adjacent =
        (fabsf(gap) + sqrtf(gap * gap + twice * twice)) * turns + !turns;
    const float scale = 1 / sqrtf(adjacent * adjacent + twice * twice);
    cosines[pair] = adjacent * scale;
    sines[pair] = twice * scale;
    any |= turns;
    any_large |=
        turns & !(entry * entry <= kSettled * (firsts[pair] * seconds[pair]));
  }
  for (int pair = 0; pair < 8; ++pair) {
    const int p = pair + (pair & ~below_highest_bit), q = p ^ round;
    c[p] = c[q] = cosines[pair];
    s[p] = -sines[pair];
    s[q] = sines[pair];
  }
  *settled &= !any_large;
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
