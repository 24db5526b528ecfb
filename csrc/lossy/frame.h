// The planes of a picture being coded, and what was done to each part of them.

#ifndef HYBRIDWEBP_LOSSY_FRAME_H_
#define HYBRIDWEBP_LOSSY_FRAME_H_

#include "lossy/kernels/kernels.h"
#include "lossy/model.h"

// A matching window reaches 32 columns left, and its loads another 16.
enum { kMargin = 48, kMarginRows = 8 };
enum { kKnots = 4, kKnotOne = 32 };
enum { kChangeCount = kTaps, kChangeUnit = 2, kMostChange = 62 };
enum { kStrengthOne = 8, kMostStrength = 15 };
enum { kMaxStrands = 32 };
enum { kCoarseningBits = 5, kLeastCoarsening = -16 };
// The plane after Y, U and V is luma at chroma's size.
enum { kGuide = 3 };

enum { kGrainKnots = 9, kGrainKnotsApart = 1024, kMostCoarseness = 15 };

typedef struct {
  int coarseness;
  int strengths[kGrainKnots];  // From black to white.
  int seed;                    // The number of a clip's frame.
} HwGrain;

// What the encoder chose for the whole picture.
typedef struct {
  int strands;
  int adaptation;    // A probability moves by 2^-adaptation of its error.
  int has_matches;   // Luma may use the learned mode.
  int turns_chroma;  // Chroma learns its basis from the planes before it.
  int has_levels;    // Steps vary across the picture.
  int steps[3];
  int coarsening;  // Levels that a picture of a clip adds to every step.
  int knots[kGroups][kKnots];  // How steps grow with frequency.
  int is_filtered[kGroups];
  int spares_large;  // Blocks whose every edge is a seam are not filtered.
  // What to add to the filter's weights, for each pair of opposite taps.
  int8_t changes[3][kActivities][2][kTaps / 2];
  int strength;  // With which halved chroma follows luma's detail.
  HwGrain grain;
} HwParameters;

// What multiplies the step of each DCT coefficient.
typedef struct {
  // For each graph's predicted places.
  HW_ALIGNED float leading[kAllGraphs][kMaxLeading];
  // For each place of a 32x32 block; a smaller one skips over some.
  HW_ALIGNED float grid[kArea];
} HwWeights;

typedef struct HwFrame {
  const HwJob* job;
  const HwModel* model;
  const HwBlockKernels* kernels;
  HwParameters parameters;
  int groups;
  int shifts[kGroups];  // 1 if the group's planes are halved.
  int columns, rows;    // Of superblocks.
  HwPlane planes[4];
  HwCell* cells[kGroups];
  HwWeights* weights;  // For each group.
  HwFilterWeights filters[3];
  float steps[3][kStepLevels];
  uint8_t turned_bands[kArea];  // kHwBandOf for a hybrid basis.
  int* progress;                // For each row, the superblocks that are done.
  uint64_t* checksums;          // For each row.
  // In a clip. Its first picture has no references, and some have no future.
  const struct HwFrame* references[kSides];
  int distances[kSides];  // In frames.
  HwMotion* motions;      // For each cell of luma. NULL in a still.
  void* streams;          // The coder's, which go on from picture to picture.
  int status;
  void* memory;
} HwFrame;

// Close the frame even if this fails.
HwStatus HwOpenFrame(const HwJob* job, int is_clip, HwFrame* frame);
void HwCloseFrame(HwFrame* frame);
// Works out the steps and weights, once the parameters are set.
void HwApplyParameters(HwFrame* frame);
void HwApplySteps(HwFrame* frame);
void HwChecksumRow(HwFrame* frame, int row);
uint32_t HwFrameChecksum(const HwFrame* frame);

// The first failure stays, and stops every thread.
void HwFail(HwFrame* frame, HwStatus status);
HwStatus HwFrameStatus(HwFrame* frame);

HW_INLINE int HwIsMoving(const HwFrame* frame) {
  return !!frame->references[kPast];
}

HW_INLINE int HwSuperblockSide(const HwFrame* frame, int group) {
  return kSide >> frame->shifts[group];
}

HW_INLINE ptrdiff_t HwCellStride(const HwFrame* frame, int group) {
  return frame->columns * HwSuperblockSide(frame, group) / 4;
}

HW_INLINE uint64_t HwCellCount(const HwFrame* frame, int group) {
  return (uint64_t)HwCellStride(frame, group) * frame->rows *
         (HwSuperblockSide(frame, group) / 4);
}

HW_INLINE HwCell* HwCellAt(const HwFrame* frame, int group, int x, int y) {
  return frame->cells[group] + (y >> 2) * HwCellStride(frame, group) + (x >> 2);
}

// A size of the picture, in the group's planes.
HW_INLINE int HwShrunk(const HwFrame* frame, int group, int size) {
  return (size + frame->shifts[group]) >> frame->shifts[group];
}

// A group's planes are `group` to `2 * group`.
HW_INLINE int HwPlanesOf(int group) { return 1 + group; }

#endif  // HYBRIDWEBP_LOSSY_FRAME_H_
