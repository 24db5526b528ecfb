#if defined(__x86_64__)

#include "kernels/avx2.h"
#include "kernels/vector.h"

#endif  // defined(__x86_64__)
