// Picks the table of kernels that this processor runs.

#ifndef HYBRIDWEBP_BASE_VECTOR_PROCESSOR_H_
#define HYBRIDWEBP_BASE_VECTOR_PROCESSOR_H_

#include "base/common.h"

int HwHasAvx2(void);  // Only on x86-64.

// Of two tables, the one to use. Vector tables exist only on these processors.
#if defined(__x86_64__)
#define HW_CHOOSE_KERNELS(plain, plain_table, vector_table) \
  (!(plain) && HwHasAvx2() ? &(vector_table) : &(plain_table))
#elif defined(__wasm_simd128__)  // A page need not download the plain table.
#define HW_CHOOSE_KERNELS(plain, plain_table, vector_table) \
  ((void)(plain), (void)&(plain_table), &(vector_table))
#elif defined(__aarch64__)
#define HW_CHOOSE_KERNELS(plain, plain_table, vector_table) \
  ((plain) ? &(plain_table) : &(vector_table))
#else
#define HW_CHOOSE_KERNELS(plain, plain_table, vector_table) \
  ((void)(plain), &(plain_table))
#endif

#endif  // HYBRIDWEBP_BASE_VECTOR_PROCESSOR_H_
