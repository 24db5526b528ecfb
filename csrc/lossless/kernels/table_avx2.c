#if defined(__x86_64__)
#define HW_LANES 8
#define HW_TABLE kHwLosslessAvx2
#include "lossless/kernels/table.h"
#endif
