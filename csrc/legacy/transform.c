// The trained transforms of every kind of block.

#include "legacy/model.h"

void HwLegacyInverseTransform(const HwLegacyKernels* kernels, int kind,
                              const HwGraphTransform* transform,
                              const int16_t* coefficients, int count,
                              int16_t* residual) {
  const int inputs = HwMin((count + 1) & ~1, 64);
  if (kind != kLuma16) {
    kernels->shared->product(transform->dense, coefficients, inputs,
                             HwArea(kind), kBasisBits, residual);
    return;
  }
  HW_ALIGNED int16_t grid[256] = {0}, leading[64];
  kernels->shared->product(transform->dense, coefficients, inputs, 64,
                           kBasisBits, leading);
  for (int i = 0; i < 64; ++i) grid[transform->order[i]] = leading[i];
  for (int i = 64; i < count; ++i) grid[transform->order[i]] = coefficients[i];
  kernels->separable(transform->vertical, transform->horizontal, grid,
                     residual);
}
