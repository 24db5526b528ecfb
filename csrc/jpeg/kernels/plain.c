#define HW_TABLE kHwPlainJpegKernels
#include "base/vector/processor.h"
#include "jpeg/kernels/table.h"

extern const HwJpegKernels kHwVectorJpegKernels;

const HwJpegKernels* HwGetJpegKernels(int plain) {
  return HW_CHOOSE_KERNELS(plain, kHwPlainJpegKernels, kHwVectorJpegKernels);
}
