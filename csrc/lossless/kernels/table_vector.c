#include "lossless/kernels/kernels.h"

#if defined(HW_HAS_FOUR_LANES)
#define HW_LANES 4
#define HW_TABLE kHwLosslessVector
#include "lossless/kernels/table.h"
#endif
