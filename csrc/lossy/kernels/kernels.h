// The arithmetic that takes a decoder's time. Each kernel is written once, in
// the operations of base/vector/lanes.h, and compiled as plain C and for each
// CPU.
//
// Kernels work on whole vectors, so they may read up to 16 samples past a row.

#ifndef HYBRIDWEBP_LOSSY_KERNELS_KERNELS_H_
#define HYBRIDWEBP_LOSSY_KERNELS_KERNELS_H_

#include <string.h>

#include "learner/kernels/kernels.h"
#include "lossy/colour.h"
#include "lossy/model.h"
#include "lossy/planes.h"

// ---- Blocks

// The corner, the lines above, the lines to the left, and the two overhangs,
// all less the mean of the inner line.
typedef struct {
  HW_ALIGNED int16_t samples[kMaxBoundary + 12];
  int mean;
} HwBoundary;

// A block, in the frame or in a buffer, and what is decoded around it.
typedef struct {
  const int16_t* samples;
  ptrdiff_t stride;
  int width, height;
  int has_left, has_top;
  int overhangs[2];  // How much of the upper and of the left one.
  int fallback;      // For a block with no neighbours at all.
} HwSurroundings;

// What a network makes of a block's place.
typedef struct {
  HW_ALIGNED int16_t hidden[kHidden];
  HW_ALIGNED int16_t logits[kOutputs];
} HwInference;

// Everything between a block's samples and its coefficients.
typedef struct {
  int width, height;
  const HwDct *across, *down;
  const HwGraph* graph;
  int transposed;
  const float *leading_weights, *weights;
  const int16_t* base;
  int base_stride;
  const int16_t* boundary;
} HwBlockTransform;

// A hybrid basis, in the coordinates of a graph's first `size` vectors.
typedef struct {
  int size;
  int needed;  // Later rows may be left out.
  HW_ALIGNED float vectors[kMaxLeading * kMaxLeading];  // In rows of `size`.
} HwBasis;

typedef struct {
  HwBlockTransform block;
  const int16_t* values;  // With a 0 after the last, if their count is odd.
  int count;
  const HwBasis* basis;  // If not NULL, that of the first values.
  int spatial;
  float step;
  int low, high;
  int16_t* out;
  ptrdiff_t stride;
} HwSynthesis;

// Of the guide, U and V.
typedef struct {
  float gg, gu, gv, uu, uv;
} HwCovariances;

// ---- Matching

enum { kMaxMatches = 32, kMatchReach = 32, kMatchReachDown = 8 };
// Differences lose so many bits, or their sum over a large block would not fit.
enum { kDistanceShift = 2 };
enum { kWindowRows = kMatchReach + kMatchReachDown + 1 };

// The places to compare with a block. Columns count from kMatchReach left of
// it.
typedef struct {
  const int16_t* block;
  ptrdiff_t stride;
  int width, height;
  int top, rows;  // Relative to the block.
  int first;
  uint8_t ends[kWindowRows];
} HwWindow;

// ---- Motion

enum { kMotionTaps = 8, kTapsBefore = 3 };

// ---- Output

enum { kMaxBandRows = 56, kSeamsApart = 16 };
enum { kSlopeBits = 13 };

// Each weight twice, with 15 fraction bits.
typedef struct {
  int16_t textures[kTextures][kTerms][2];
} HwFilterWeights;

// Of a tap's difference, each twice. Two limits let its weight vary with it.
typedef struct {
  int16_t narrow[2], wide[2];
  int step;
} HwFilterLimits;

// Whole cells of a plane, to be filtered.
typedef struct {
  const int16_t* samples;
  ptrdiff_t stride;
  const HwCell* cells;
  int width, height;  // Of the plane.
  int top, rows;
  int plane;  // Within its group.
  int low, high;
  int least_spared;  // A block with no shorter side is not filtered.
  HwFilterLimits limits[kStepLevels];
  const HwFilterWeights* weights;
  const int16_t (*places)[kTaps][16];
} HwBand;

typedef struct {
  const HwColourAxes* axes;
  int depth, width;
  const int16_t* luma;
  // The two nearest rows of the guide, U and V. Grey has none.
  const int16_t *near[3], *far[3];
  int is_halved;
  int16_t* slopes[2];  // NULL unless halved chroma follows luma.
  uint8_t* out;
} HwColourRow;

typedef struct {
  // The first outputs, from the network's first `count` inputs.
  void (*infer)(const HwNetwork* network, int family, const int16_t* inputs,
                int count, HwInference* out);
  // So many from the mode tree's first on, and the others if `drawn`.
  void (*infer_rest)(const HwNetwork* network, int family, int nodes, int drawn,
                     HwInference* out);
  // The strength and direction of the slopes within the boundary's lines along
  // the longer side, and then along the other.
  void (*describe)(const HwSurroundings* block, float step,
                   int16_t measures[6]);
  void (*gather)(const HwSurroundings* block, HwBoundary* boundary);
  void (*transpose)(const int16_t* boundary, int width, int height,
                    int16_t* out);
  // Adds weight * (samples - mean) to `base`, whose rows end up kSide apart.
  void (*add_share)(float weight, const int16_t* samples, ptrdiff_t stride,
                    int mean, int width, int height, int16_t* base,
                    int base_stride);
  void (*reconstruct)(const HwSynthesis* synthesis);
  // The leading coefficients, in steps, of what the graph leaves of a block.
  void (*project)(const HwBlockTransform* block, const int16_t* samples,
                  ptrdiff_t stride, float step, float* out);
  // The basis that has the first K axes, then `vector` made orthogonal to them,
  // and then the other axes but the last, each made orthogonal to all before
  // it. The vector's last entry is not 0.
  void (*insert)(const float* vector, int K, HwBasis* basis);
  // Over `above` lines above a block and `left` lines left of it.
  void (*covariances)(const int16_t* const planes[3], ptrdiff_t stride,
                      int width, int height, int above, int left,
                      HwCovariances* out);
  // The means of a superblock's 2x2 squares.
  void (*halve)(const int16_t* samples, ptrdiff_t stride, int16_t* out,
                ptrdiff_t out_stride);
  // Sums of running sums, for the checksum. `width` is a multiple of 16.
  void (*sum)(const int16_t* samples, ptrdiff_t stride, int width, int height,
              uint32_t sums[8]);

  // The nearest places, in reverse row order. Returns their number.
  int (*match)(const HwWindow* window, const int16_t** patches,
               int32_t* distances);
  // The weighted mean of patches, with each row ending at column kSide.
  void (*blend)(const int16_t* const* patches, const float* weights, int count,
                ptrdiff_t stride, int width, int height, int16_t* out);
  void (*mimic)(const int16_t* matrix, const int16_t* const* patches, int count,
                ptrdiff_t stride, int width, int height, float* out);
  // The sum of r * transpose(r) over rows r of 16.
  void (*scatter)(const float* rows, int count, float* out);

  // Interpolates so many sixteenths of a sample further on.
  void (*shift)(HwPlane from, int across, int down, int width, int height,
                int16_t* out);
  void (*average)(const int16_t* other, int width, int height, int16_t* out);
  // The sum of absolute differences. `width` is a power of two.
  int (*differ)(HwPlane a, HwPlane b, int width, int height);

  // `out` holds the band's lines, and may be read for 12 more. The last two
  // miss a seam that lies four lines further, which need not be decoded.
  void (*spread_seams)(const HwBand* band, HwPlane out);
  void (*filter)(const HwBand* band, HwPlane out);
  // How U and V change with the guide, around each sample of a row.
  void (*follow)(const int16_t* const planes[3], ptrdiff_t stride, int width,
                 float strength, float ridge, int16_t* const slopes[2]);
  void (*convert)(const HwColourRow* row);
} HwBlockKernels;

extern const HwBlockKernels kHwPlainBlockKernels, kHwVectorBlockKernels;
const HwBlockKernels* HwGetBlockKernels(int plain);

HW_INLINE float HwPositive(float value) { return value > 0 ? value : 0; }

// About 32 * log2(value), for a positive value: its exponent and five bits.
HW_INLINE int HwRoughLog(float value) {
  int32_t bits;
  memcpy(&bits, &value, sizeof(bits));
  return (bits >> 18) - 127 * 32;
}

// A network's view of the mean squares and the mean product of two slopes.
HW_INLINE void HwDescribeSlopes(float along, float across, float both,
                                float noise, int16_t measures[3]) {
  const float total = along + across + noise, share = (2 << kUnitBits) / total;
  measures[0] = (HwRoughLog(total) - HwRoughLog(noise)) / 2;
  measures[1] = (int)((along - across) * share);
  measures[2] = (int)(2 * both * share);
}

#endif  // HYBRIDWEBP_LOSSY_KERNELS_KERNELS_H_
