#if defined(__aarch64__)

#include "learner/kernels/neon.h"
#include "legacy/kernels/vector.h"

#endif  // defined(__aarch64__)
