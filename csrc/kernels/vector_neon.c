#if defined(__aarch64__)

#include "kernels/neon.h"
#include "kernels/vector.h"

#endif  // defined(__aarch64__)
