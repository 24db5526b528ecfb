// The reference for every kernel, and the choice between variants.

#include <string.h>

#include "base/common.h"
#include "learner/kernels/kernels.h"

static void Product(const int16_t* matrix, const int16_t* in, int inputs,
                    int outputs, int shift, int16_t* out) {
  for (int o = 0; o < outputs; ++o) {
    uint32_t sum = 0;
    for (int i = 0; i < inputs; ++i) {
      sum += (uint32_t)(matrix[HwWeightIndex(i, o, outputs)] * in[i]);
    }
    out[o] = HwDescale(sum, shift);
  }
}

static void Gram(const int16_t (*samples)[16], int count, int32_t out[16][16]) {
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j <= i; ++j) {
      uint32_t sum = 0;
      for (int n = 0; n < count; ++n) {
        sum += (uint32_t)(samples[n][i] * samples[n][j]);
      }
      out[i][j] = out[j][i] = (int32_t)sum;
    }
  }
}

static void Multiply(const float* a, const float* b, float* out) {
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j < 16; ++j) {
      float sum = a[16 * i] * b[j];
      for (int k = 1; k < 16; ++k) sum += a[16 * i + k] * b[16 * k + j];
      out[16 * i + j] = sum;
    }
  }
}

static void Rotate(float* a, float* v, int round, const float* c,
                   const float* s) {
  float mixed_a[256], mixed_v[256];
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j < 16; ++j) {
      const int own = 16 * i + j, other = 16 * (i ^ round) + j;
      mixed_a[own] = c[i] * a[own] + s[i] * a[other];
      mixed_v[own] = c[i] * v[own] + s[i] * v[other];
    }
  }
  for (int i = 0; i < 256; ++i) {
    a[i] = c[i & 15] * mixed_a[i] + s[i & 15] * mixed_a[i ^ round];
  }
  memcpy(v, mixed_v, sizeof(mixed_v));
}

const HwKernels kHwPlainKernels = {
    .product = Product,
    .gram = Gram,
    .multiply = Multiply,
    .rotate = Rotate,
};

const HwKernels* HwGetKernels(int plain) {
  return HW_CHOOSE_KERNELS(plain, kHwPlainKernels, kHwVectorKernels);
}
