#include "base/vector/processor.h"

#if defined(__x86_64__) && defined(_WIN32)

#include <windows.h>

// Not every compiler for Windows brings the table behind the builtin.
int HwHasAvx2(void) {
  return IsProcessorFeaturePresent(PF_AVX2_INSTRUCTIONS_AVAILABLE);
}

#elif defined(__x86_64__)

int HwHasAvx2(void) { return __builtin_cpu_supports("avx2"); }

#endif
