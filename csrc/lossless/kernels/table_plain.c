#define HW_LANES 1
#define HW_TABLE kHwLosslessPlain
#include "lossless/kernels/table.h"

const HwLosslessKernels* HwGetLosslessKernels(int plain) {
  if (plain) return &kHwLosslessPlain;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return &kHwLosslessAvx2;
#endif
#if defined(HW_HAS_FOUR_LANES)
  return &kHwLosslessVector;
#else
  return &kHwLosslessPlain;
#endif
}
