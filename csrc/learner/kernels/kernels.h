// The arithmetic that takes the time. plain.c defines each kernel; the vector
// variants give the same bits for every input.

#ifndef HYBRIDWEBP_LEARNER_KERNELS_KERNELS_H_
#define HYBRIDWEBP_LEARNER_KERNELS_KERNELS_H_

#include "base/vector/processor.h"

enum { kBasisBits = 12 };  // The fraction bits of every integer matrix.

// Where a matrix for `product` keeps the weight of one input in one output.
// Inputs come in pairs, because processors multiply and add pairs at once.
static inline int HwWeightIndex(int input, int output, int outputs) {
  return (input & ~1) * outputs + 2 * output + (input & 1);
}

// A sum that wrapped at 32 bits, shifted with rounding and saturated.
HW_INLINE int16_t HwDescale(uint32_t sum, int shift) {
  return HwClamp((int32_t)(sum + (1u << (shift - 1))) >> shift, INT16_MIN,
                 INT16_MAX);
}

typedef struct {
  // out = matrix * in >> shift, rounded and saturated; sums wrap at 32 bits.
  // `inputs` is even, `outputs` is 16 or a multiple of 64, and shift > 0.
  void (*product)(const int16_t* matrix, const int16_t* in, int inputs,
                  int outputs, int shift, int16_t* out);
  // out = the sum of s * transpose(s) over an even number of samples s.
  void (*gram)(const int16_t (*samples)[16], int count, int32_t out[16][16]);
  // out = a * b for 16x16 matrices, each sum taken from left to right.
  void (*multiply)(const float* a, const float* b, float* out);
  // Mixes each row i of a and v with row i ^ round, as c[i] * own + s[i] *
  // other, and then the columns of a likewise.
  void (*rotate)(float* a, float* v, int round, const float* c, const float* s);
} HwKernels;

// The fastest variants that this processor runs, or else the plain ones.
const HwKernels* HwGetKernels(int plain);

extern const HwKernels kHwPlainKernels;
extern const HwKernels kHwVectorKernels;

#endif  // HYBRIDWEBP_LEARNER_KERNELS_KERNELS_H_
