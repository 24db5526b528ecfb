// AVX2 on x86-64, by this file's name, and elsewhere the processor's own.

#define HW_VECTOR
#define HW_TABLE kHwVectorJpegKernels
#include "jpeg/kernels/table.h"
