// The reference for each of format 1's own kernels.

#include <stdlib.h>
#include <string.h>

#include "legacy/kernels/kernels.h"

static void Separable(const int16_t* vertical, const int16_t* horizontal,
                      const int16_t* in, int16_t* out) {
  int16_t rows[256];
  for (int y = 0; y < 16; ++y) {
    int16_t row[16];
    kHwPlainKernels.product(horizontal, in + 16 * y, 16, 16, kBasisBits, row);
    for (int x = 0; x < 16; ++x) rows[HwWeightIndex(y, x, 16)] = row[x];
  }
  for (int y = 0; y < 16; ++y) {
    kHwPlainKernels.product(rows, vertical + 16 * y, 16, 16, kBasisBits,
                            out + 16 * y);
  }
}

static void Reconstruct(const int16_t* prediction, const int16_t* residual,
                        int side, uint8_t* out, int stride) {
  for (int y = 0; y < side; ++y, out += stride) {
    for (int x = 0; x < side; ++x) {
      out[x] = HwClamp((*prediction++ + *residual++ + 4) >> 3, 0, 255);
    }
  }
}

static void Moments(const uint8_t* block, int stride, int rows,
                    int32_t out[kEdges][kEdges]) {
  memset(out, 0, kEdges * sizeof(*out));
  for (int n = 0; n < 16 * rows; ++n) {
    const uint8_t* pixel = block + n / 16 * stride + n % 16;
    int sample[kEdges];
    for (int i = 0; i < kEdges; ++i) {
      sample[i] = pixel[HwVariableOffset(i, stride)] - pixel[-stride];
    }
    for (int i = 0; i < kEdges; ++i) {
      for (int j = 0; j < kEdges; ++j) out[i][j] += sample[i] * sample[j];
    }
  }
}

static void Respond(const int16_t weights[kEdges], const int16_t (*vectors)[16],
                    int side, int16_t (*responses)[16]) {
  const int stride = side + 2 * kEdgeReach;
  for (int n = side * side - 1; n >= 0; --n) {
    const int at = n / side * stride + n % side + kEdgeReach;
    for (int k = 0; k < 16; ++k) {
      uint32_t sum = 0;
      for (int e = 0; e < kEdges; ++e) {
        sum += (uint32_t)(weights[e] * responses[at - kHwEdges[e][1] * stride -
                                                 kHwEdges[e][0]][k]);
      }
      responses[at][k] =
          HwClamp(HwDescale(sum, kEdgeBits) + (vectors[n][k] >> kResponseShift),
                  -kMaxResponse, kMaxResponse);
    }
  }
}

static void Curvature(const HwStrip* strip, int cells, int32_t (*out)[4]) {
  for (int n = 0; n < cells; ++n) {
    const uint8_t* centre = HwShiftedCell(strip, n, 0, 0);
    for (int d = 0; d < 4; ++d) {
      const int dx = kHwDirections[d][0], dy = kHwDirections[d][1];
      const uint8_t* before = HwShiftedCell(strip, n, -dx, -dy);
      const uint8_t* after = HwShiftedCell(strip, n, dx, dy);
      out[n][d] = 0;
      for (int i = 0; i < 16; ++i) {
        out[n][d] += abs(before[i] + after[i] - 2 * centre[i]);
      }
    }
  }
}

static void Filter(const HwStrip* strip, int cells, const HwCellFilter* filters,
                   uint8_t* out, int stride) {
  for (int n = 0; n < cells; ++n) {
    const uint8_t* centre = HwShiftedCell(strip, n, 0, 0);
    const int limit = filters[n].limit;
    for (int i = 0; i < 16; ++i) {
      int sum = 1 << (kFilterBits - 1);
      for (int t = 0; t < kTaps; ++t) {
        const int tap =
            HwShiftedCell(strip, n, kHwTaps[t][0], kHwTaps[t][1])[i];
        sum +=
            filters[n].weights[t][i] * HwClamp(tap - centre[i], -limit, limit);
      }
      out[(4 * n + i / 4) * stride + i % 4] =
          HwClamp(centre[i] + ((int16_t)sum >> kFilterBits), 0, 255);
    }
  }
}

static const HwLegacyKernels kPlainKernels = {
    .shared = &kHwPlainKernels,
    .separable = Separable,
    .reconstruct = Reconstruct,
    .moments = Moments,
    .respond = Respond,
    .curvature = Curvature,
    .filter = Filter,
};

const HwLegacyKernels* HwLegacyGetKernels(int plain) {
  return HW_CHOOSE_KERNELS(plain, kPlainKernels, kHwLegacyVectorKernels);
}
