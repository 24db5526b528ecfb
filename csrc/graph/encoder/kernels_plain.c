#define HW_TABLE kHwPlainSearchKernels
#include "graph/encoder/kernel_table.h"
