#if defined(__wasm_simd128__)

#include "kernels/simd128.h"
#include "kernels/vector.h"

#endif  // defined(__wasm_simd128__)
