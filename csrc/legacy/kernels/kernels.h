// The kernels that only format 1's graph profile uses. plain.c defines each.

#ifndef HYBRIDWEBP_LEGACY_KERNELS_KERNELS_H_
#define HYBRIDWEBP_LEGACY_KERNELS_KERNELS_H_

#include "learner/kernels/kernels.h"

// ---- The learned graph

enum { kEdges = 12, kEdgeBits = 10, kEdgeReach = 2 };
enum { kResponseShift = 4, kMaxResponse = 2047 };  // 256 squares fit 31 bits.

// As (x, y): the earlier pixels that each pixel is joined to.
static const int8_t kHwEdges[kEdges][2] = {
    {-2, -2}, {-1, -2}, {0, -2}, {1, -2}, {2, -2}, {-2, -1},
    {-1, -1}, {1, -1},  {2, -1}, {-2, 0}, {-1, 0}, {0, -1}};

// Where variable i of `moments` is: the last edge gives way to the pixel
// itself.
HW_INLINE int HwVariableOffset(int i, int stride) {
  return i == kEdges - 1 ? 0 : kHwEdges[i][1] * stride + kHwEdges[i][0];
}

// ---- The trained filter

enum { kTaps = 28, kFilterBits = 7, kNearReach = 3, kFarReach = 6 };
enum { kStripRows = 64, kStripShifts = 2 * kNearReach + 3 };

// As (x, y). The taps are a diamond without its centre, and four far ones that
// spread the step at a large block's edge over twelve pixels.
static const int8_t kHwTaps[kTaps][2] = {
    {0, -3}, {-1, -2}, {0, -2}, {1, -2}, {-2, -1}, {-1, -1}, {0, -1},
    {1, -1}, {2, -1},  {-3, 0}, {-2, 0}, {-1, 0},  {1, 0},   {2, 0},
    {3, 0},  {-2, 1},  {-1, 1}, {0, 1},  {1, 1},   {2, 1},   {-1, 2},
    {0, 2},  {1, 2},   {0, 3},  {0, -6}, {-6, 0},  {6, 0},   {0, 6}};
static const int8_t kHwDirections[4][2] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}};
static const int8_t kHwShifts[kStripShifts] = {-6, -3, -2, -1, 0, 1, 2, 3, 6};

// A column of 4x4 cells with kFarReach more rows at both ends, once for each
// sideways shift. Any shifted cell is 16 bytes in a row.
typedef struct {
  uint8_t samples[kStripShifts][4 * (kStripRows + 2 * kFarReach)];
} HwStrip;

HW_INLINE const uint8_t* HwShiftedCell(const HwStrip* strip, int cell, int dx,
                                       int dy) {
  const int shift = HwClamp(dx + kNearReach + 1, 0, kStripShifts - 1);
  return &strip->samples[shift][4 * (4 * cell + kFarReach + dy)];
}

typedef struct {
  const int16_t (*weights)[16];  // For each tap and each pixel.
  int limit;
} HwCellFilter;

typedef struct {
  const HwKernels* shared;
  // out = vertical * (in * horizontal) for 16x16 blocks, each stage rounded as
  // in `product` by kBasisBits. Only `horizontal` is laid out as for `product`.
  void (*separable)(const int16_t* vertical, const int16_t* horizontal,
                    const int16_t* in, int16_t* out);
  // Writes (prediction + residual) / 8, rounded and clamped to 8 bits. `side`
  // is 4, 8 or 16.
  void (*reconstruct)(const int16_t* prediction, const int16_t* residual,
                      int side, uint8_t* out, int stride);
  // Second moments over 16 columns and `rows` rows of pixels. Variables 0 to 10
  // are at kHwEdges, 11 is the pixel, and all are less the pixel above.
  void (*moments)(const uint8_t* block, int stride, int rows,
                  int32_t out[kEdges][kEdges]);
  // Solves, from the last pixel back, response = vector >> kResponseShift + the
  // weighted responses of the pixels joined to it. `responses` starts as zeros:
  // rows of side + 2 * kEdgeReach with the block in the middle, and kEdgeReach
  // more rows.
  void (*respond)(const int16_t weights[kEdges], const int16_t (*vectors)[16],
                  int side, int16_t (*responses)[16]);
  // Each cell's sum of absolute second differences, along kHwDirections.
  void (*curvature)(const HwStrip* strip, int cells, int32_t (*out)[4]);
  // Adds to each pixel its taps' weighted, limited differences from it. Sums
  // wrap at 16 bits.
  void (*filter)(const HwStrip* strip, int cells, const HwCellFilter* filters,
                 uint8_t* out, int stride);
} HwLegacyKernels;

const HwLegacyKernels* HwLegacyGetKernels(int plain);

extern const HwLegacyKernels kHwLegacyVectorKernels;

#endif  // HYBRIDWEBP_LEGACY_KERNELS_KERNELS_H_
