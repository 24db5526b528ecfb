#define HW_LANES 1
#define HW_TABLE kHwLosslessPlain
#include "lossless/kernels/table.h"

const HwLosslessKernels* HwGetLosslessKernels(int plain) {
#if defined(__wasm_simd128__)
  plain = 0;  // So that the download is rid of the plain table.
#elif defined(__x86_64__)
  if (!plain && HwHasAvx2()) return &kHwLosslessAvx2;
#endif
#if defined(HW_HAS_FOUR_LANES)
  if (!plain) return &kHwLosslessVector;
#endif
  (void)plain;
  return &kHwLosslessPlain;
}
