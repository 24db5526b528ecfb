// Samples, and the notes that go with each cell of them.

#ifndef HYBRIDWEBP_LOSSY_PLANES_H_
#define HYBRIDWEBP_LOSSY_PLANES_H_

#include "base/common.h"

// Samples have 13 bits, whatever the picture's depth: 32 to a level of 8 bits.
// Luma runs from 0 to kWhite, and chroma as far on both sides of 0.
enum { kLevel = 32, kWhite = 255 * kLevel };
enum { kStepLevels = 16, kMiddleLevel = 8, kStepBits = 4 };

typedef struct {
  int16_t* samples;
  ptrdiff_t stride;
} HwPlane;

// A vector, or a solid block's sample in each plane.
typedef struct {
  int16_t parts[2];
} HwPair;

// The pictures that one of a clip may follow, and a bit for each.
enum { kPast, kFuture, kSides };
enum { kFromPast = 1, kFromFuture, kFromBoth };
// Of the vectors of motion, in luma.
enum { kWholeSample = 8, kMaxMotion = 8190 };

typedef struct {
  HwPair vectors[kSides];  // One that is not used still suggests others.
  int16_t sides;
} HwMotion;

// What was done to 4x4 samples.
typedef struct {
  uint16_t token;
  uint8_t mode;
  uint8_t width, height;  // Of the block.
  uint8_t level : 4, link : 2, spatial : 1, is_steered : 1;
  uint8_t energies[2];  // For each plane; 0 without a residual.
} HwCell;

HW_INLINE int16_t* HwSampleAt(HwPlane plane, int x, int y) {
  return plane.samples + y * plane.stride + x;
}

#endif  // HYBRIDWEBP_LOSSY_PLANES_H_
