// The trained transforms of every kind of block.

#include "legacy/model.h"

void HwLegacyForwardTransform(const HwLegacyKernels* kernels, int kind,
                              const HwGraphTransform* transform,
                              const int16_t* residual, int16_t* coefficients) {
  const HwStages* stages = &transform->forward;
  if (kind != kLuma16) {
    kernels->shared->product(stages->dense, residual, HwArea(kind),
                             HwArea(kind), kBasisBits, coefficients);
    return;
  }
  HW_ALIGNED int16_t grid[256], leading[64];
  kernels->separable(stages->vertical, stages->horizontal, residual, grid);
  for (int i = 0; i < 64; ++i) leading[i] = grid[transform->order[i]];
  for (int i = 64; i < 256; ++i) coefficients[i] = grid[transform->order[i]];
  kernels->shared->product(stages->dense, leading, 64, 64, kBasisBits,
                           coefficients);
}

void HwLegacyInverseTransform(const HwLegacyKernels* kernels, int kind,
                              const HwGraphTransform* transform,
                              const int16_t* coefficients, int count,
                              int16_t* residual) {
  const HwStages* stages = &transform->inverse;
  const int inputs = HwMin((count + 1) & ~1, 64);
  if (kind != kLuma16) {
    kernels->shared->product(stages->dense, coefficients, inputs, HwArea(kind),
                             kBasisBits, residual);
    return;
  }
  HW_ALIGNED int16_t grid[256] = {0}, leading[64];
  kernels->shared->product(stages->dense, coefficients, inputs, 64, kBasisBits,
                           leading);
  for (int i = 0; i < 64; ++i) grid[transform->order[i]] = leading[i];
  for (int i = 64; i < count; ++i) grid[transform->order[i]] = coefficients[i];
  kernels->separable(stages->vertical, stages->horizontal, grid, residual);
}
