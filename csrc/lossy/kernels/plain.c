#define HW_TABLE kHwPlainBlockKernels
#include "lossy/kernels/table.h"

const HwBlockKernels* HwGetBlockKernels(int plain) {
  return HW_CHOOSE_KERNELS(plain, kHwPlainBlockKernels, kHwVectorBlockKernels);
}
