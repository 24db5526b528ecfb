#define HW_TABLE kHwPlainSearchKernels
#include "lossy/encoder/kernel_table.h"
