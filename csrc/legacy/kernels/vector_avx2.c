// The vector variant of each kernel: AVX2 on x86-64, by this file's name, and
// elsewhere the processor's own.

#define HW_VECTOR
#include "base/vector/lanes.h"
#include "legacy/kernels/kernels.h"

HW_INLINE Shorts LoadWidened(const uint8_t* p) {
  return WidenBytes(LoadSixteenBytes(p));
}

HW_INLINE int SumInts(Ints a) {
  typedef int32_t Four __attribute__((vector_size(16)));
  Four halves[2];
  memcpy(halves, &a, sizeof(a));
  Four sums = halves[0] + halves[1];
  sums += __builtin_shufflevector(sums, sums, 2, 3, 0, 1);
  return (sums + __builtin_shufflevector(sums, sums, 1, 0, 3, 2))[0];
}

// Four rows of a 16x16 product at once.
HW_INLINE void FourRows(const int16_t* in, const int16_t* matrix,
                        Shorts out[4]) {
  Ints sums[8];
  HW_UNROLLED for (int v = 0; v < 8; ++v) sums[v] =
      RepeatInt(1 << (kBasisBits - 1));
  for (int i = 0; i < 16; i += 2) {
    HW_UNROLLED for (int v = 0; v < 8; ++v) {
      sums[v] = AddPairProducts(sums[v], RepeatPair(in + 16 * (v / 2) + i),
                                LoadShorts(matrix + 16 * (i + v % 2)));
    }
  }
  HW_UNROLLED for (int y = 0; y < 4; ++y) {
    out[y] = Narrow(sums[2 * y] >> kBasisBits, sums[2 * y + 1] >> kBasisBits);
  }
}

static void Separable(const int16_t* vertical, const int16_t* horizontal,
                      const int16_t* in, int16_t* out) {
  HW_ALIGNED int16_t pairs[256];
  Shorts rows[4];
  for (int at = 0; at < 256; at += 64) {
    FourRows(in + at, horizontal, rows);
    HW_UNROLLED for (int y = 0; y < 4; y += 2) {
      StoreShorts(pairs + at + 16 * y, PairLow(rows[y], rows[y + 1]));
      StoreShorts(pairs + at + 16 * y + 16, PairHigh(rows[y], rows[y + 1]));
    }
  }
  for (int at = 0; at < 256; at += 64) {
    FourRows(vertical + at, pairs, rows);
    HW_UNROLLED for (int y = 0; y < 4; ++y) {
      StoreShorts(out + at + 16 * y, rows[y]);
    }
  }
}

// Clamps 16 pixels to 8 bits, and writes them as rows of `side`.
HW_INLINE void StoreRows(Shorts pixels, int side, uint8_t* out, int stride) {
  uint8_t bytes[16];
  StoreSixteenBytes(bytes, NarrowToBytes(pixels));
  HW_UNROLLED for (int y = 0; y < 16 / side; ++y) {
    memcpy(out + y * stride, bytes + y * side, side);
  }
}

HW_INLINE void ReconstructSquare(const int16_t* prediction,
                                 const int16_t* residual, int side,
                                 uint8_t* out, int stride) {
  for (int i = 0; i < side * side; i += 16, out += 16 / side * stride) {
    const Shorts sum =
        AddSaturating(LoadShorts(prediction + i), LoadShorts(residual + i));
    StoreRows(AddSaturating(sum, RepeatShort(4)) >> 3, side, out, stride);
  }
}

static void Reconstruct(const int16_t* prediction, const int16_t* residual,
                        int side, uint8_t* out, int stride) {
  if (side == 4) {
    ReconstructSquare(prediction, residual, 4, out, stride);
  } else if (side == 8) {
    ReconstructSquare(prediction, residual, 8, out, stride);
  } else {
    ReconstructSquare(prediction, residual, 16, out, stride);
  }
}

static void Moments(const uint8_t* block, int stride, int rows,
                    int32_t out[kEdges][kEdges]) {
  Shorts samples[16][kEdges];
  for (int y = 0; y < rows; ++y, block += stride) {
    const Shorts above = LoadWidened(block - stride);
    HW_UNROLLED for (int i = 0; i < kEdges; ++i) {
      samples[y][i] = SubtractShorts(
          LoadWidened(block + HwVariableOffset(i, stride)), above);
    }
  }
  HW_UNROLLED for (int i = 0; i < kEdges; ++i) {
    Ints sums[kEdges];
    HW_UNROLLED for (int j = 0; j <= i; ++j) sums[j] = RepeatInt(0);
    for (int y = 0; y < rows; ++y) {
      HW_UNROLLED for (int j = 0; j <= i; ++j) {
        sums[j] = AddPairProducts(sums[j], samples[y][i], samples[y][j]);
      }
    }
    HW_UNROLLED for (int j = 0; j <= i; ++j) out[i][j] = out[j][i] =
        SumInts(sums[j]);
  }
}

static void Respond(const int16_t weights[kEdges], const int16_t (*vectors)[16],
                    int side, int16_t (*responses)[16]) {
  const int stride = side + 2 * kEdgeReach;
  for (int y = side - 1; y >= 0; --y) {
    for (int x = side - 1; x >= 0; --x) {
      int16_t (*own)[16] = responses + y * stride + x + kEdgeReach;
      Ints low = RepeatInt(1 << (kEdgeBits - 1)), high = low;
      HW_UNROLLED for (int e = 0; e < kEdges; e += 2) {
        const Shorts a =
            LoadShorts(own[-kHwEdges[e][1] * stride - kHwEdges[e][0]]);
        const Shorts b =
            LoadShorts(own[-kHwEdges[e + 1][1] * stride - kHwEdges[e + 1][0]]);
        low = AddPairProducts(low, PairLow(a, b), RepeatPair(weights + e));
        high = AddPairProducts(high, PairHigh(a, b), RepeatPair(weights + e));
      }
      const Shorts sum =
          AddSaturating(Narrow(low >> kEdgeBits, high >> kEdgeBits),
                        LoadShorts(vectors[y * side + x]) >> kResponseShift);
      StoreShorts(*own, ClampShorts(sum, RepeatShort(-kMaxResponse),
                                    RepeatShort(kMaxResponse)));
    }
  }
}

static void Curvature(const HwStrip* strip, int cells, int32_t (*out)[4]) {
  for (int n = 0; n < cells; ++n) {
    const Shorts centre = LoadWidened(HwShiftedCell(strip, n, 0, 0));
    HW_UNROLLED for (int d = 0; d < 4; ++d) {
      const int dx = kHwDirections[d][0], dy = kHwDirections[d][1];
      const Shorts bend = LoadWidened(HwShiftedCell(strip, n, -dx, -dy)) +
                          LoadWidened(HwShiftedCell(strip, n, dx, dy)) -
                          2 * centre;
      out[n][d] = SumInts(PairProducts(AbsShorts(bend), RepeatShort(1)));
    }
  }
}

static void Filter(const HwStrip* strip, int cells, const HwCellFilter* filters,
                   uint8_t* out, int stride) {
  for (int n = 0; n < cells; ++n, out += 4 * stride) {
    const Shorts centre = LoadWidened(HwShiftedCell(strip, n, 0, 0));
    const Shorts low = RepeatShort(-filters[n].limit),
                 high = RepeatShort(filters[n].limit);
    Shorts sum = RepeatShort(1 << (kFilterBits - 1));
    HW_UNROLLED for (int t = 0; t < kTaps; ++t) {
      const Shorts tap =
          LoadWidened(HwShiftedCell(strip, n, kHwTaps[t][0], kHwTaps[t][1]));
      const Shorts change = ClampShorts(tap - centre, low, high);
      sum =
          AddShorts(sum, (Shorts)((Ushorts)change *
                                  (Ushorts)LoadShorts(filters[n].weights[t])));
    }
    StoreRows(centre + (sum >> kFilterBits), 4, out, stride);
  }
}

const HwLegacyKernels kHwLegacyVectorKernels = {
    .shared = &kHwVectorKernels,
    .separable = Separable,
    .reconstruct = Reconstruct,
    .moments = Moments,
    .respond = Respond,
    .curvature = Curvature,
    .filter = Filter,
};
