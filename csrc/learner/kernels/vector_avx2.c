#if defined(__x86_64__)

#include "learner/kernels/avx2.h"
#include "learner/kernels/vector.h"

#endif  // defined(__x86_64__)
