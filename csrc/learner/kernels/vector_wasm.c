#if defined(__wasm_simd128__)

#include "learner/kernels/simd128.h"
#include "learner/kernels/vector.h"

#endif  // defined(__wasm_simd128__)
