// Codes a strip of one component's blocks, eight at a time: each lane of a
// vector has a row of blocks, and is two blocks behind the lane above it.

#ifndef HYBRIDWEBP_JPEG_WAVE_H_
#define HYBRIDWEBP_JPEG_WAVE_H_

#include "base/range.h"
#include "base/vector/lanes.h"
#include "jpeg/network.h"
#include "jpeg/parts/parts.h"

enum { kWaveLanes = 8, kShareBits = 24 };
// The component's own coefficients, and each guide's over the same area.
enum { kGuides = 2, kLayers = 1 + kGuides };
enum { kUp, kLeft };
// A grid has a block's coefficients by row and column, after two lines of each
// neighbour, and before a margin of zeros.
enum { kLines = 2, kGridEnd = kLines + 8, kGridSide = kGridEnd + 1 };
typedef Floats HwBlockGrid[kGridSide][kGridSide];

// Two signals of a network in each lane.
typedef Shorts Pairs;

// The DCT, times the root of 8: by frequency, and then by sample.
extern const float kHwCosines[8][8];

// What blocks leave for their neighbours. It is all zeros where there is none.
typedef struct {
  Floats is_there;
  // These three are in steps, and go by row and column.
  Floats values[kCoefficients], sizes[kCoefficients];
  Floats far_sizes[kCoefficients];   // A fading mean over earlier blocks.
  Pairs profile[8], far_profile[8];  // Of the sizes, by row and by column.
  // Fading sums, whose ratio is the strength of a lead.
  Floats products[kGuides], squares[kGuides];
  // The DCT of the last two rows and columns of samples, the nearest last.
  Floats lines[kLayers][2][kLines][8];
} HwTrail;

enum { kTrailSize = sizeof(HwTrail) / sizeof(Floats) };

// How one coefficient of each block was coded.
typedef struct {
  Pairs features[kJpegFeatures / 2];
  Floats outputs[kJpegOutputs];
  Floats parts[4];  // Of the mean, in steps and in the order of their outputs.
  Floats straight;  // What its rows and columns alone give.
  Floats leads[kGuides], strengths[kGuides];
  Floats slopes[kJpegOutputs];  // Of its length in nats, along each output,
  Floats mean_slope;            // and along the mean.
  Ints news[2];                 // What the states then hear of it.
} HwForecast;

typedef struct HwWave HwWave;

// A stream for each lane. It writes if it has `put`, and else reads.
typedef struct {
  HwRangeReader readers[kWaveLanes];
  void (*put)(void* writers, const int32_t* starts, const int32_t* ends);
  void* writers;
  void (*observe)(void* writers, const HwWave* wave, int place);  // Or NULL.
} HwLaneCoder;

typedef struct {
  const HwComponent* component;  // Or NULL, if there is nothing to go by.
  int across, down;              // Its blocks under one of ours: 1 or 2.
} HwGuide;

struct HwWave {
  const HwJpegNetwork* network;
  const HwComponent* component;
  int guide_count;
  HwGuide guides[kGuides];
  int learns;
  int top, bottom;  // The strip's rows of blocks.
  int period;       // Steps from one row of a lane to its next.
  int time, duration;
  int columns[kWaveLanes], rows[kWaveLanes];

  HwTrail left;
  HwTrail
      above[3];  // Those to the right, straight up and to the left, in turn.
  // The last lane's trails, until the first lane has come below them.
  int32_t (*delayed)[kTrailSize];

  Pairs inputs[kJpegInputs / 2], units[kJpegUnits / 2], states[kJpegStates / 2];
  int input_pairs;
  // Coefficients times their steps, less the level of the neighbours' lines.
  HwBlockGrid grids[kLayers];
  Floats levels[kLayers];
  HwBlockGrid sizes;
  Floats near_sizes[kCoefficients + 8];
  Floats values[kCoefficients];  // In zigzag order.
  Floats products[kGuides], squares[kGuides];
  HwForecast forecast;

  // The network's outputs, as this strip has taught them so far.
  HW_ALIGNED int16_t outputs[kCoefficients][kJpegOutputs][kJpegFeatures];
  int lessons[kCoefficients];
};

// For MCU rows from `top` up to `bottom`. Returns NULL if there is no memory.
HwWave* HwNewWave(const HwJpegNetwork networks[kJpegKinds],
                  const HwJpegFrame* frame, int component, int top, int bottom,
                  int learns);
void HwFreeWave(HwWave* wave);

HW_INLINE const HwTrail* HwAbove(const HwWave* wave, int across) {
  return &wave->above[(wave->time + 2 + across) % 3];
}

typedef struct {
  // Codes the next block of each lane. A wave takes `duration` steps.
  void (*step)(HwWave* wave, HwLaneCoder* coder);
} HwJpegKernels;

const HwJpegKernels* HwGetJpegKernels(int plain);

#endif  // HYBRIDWEBP_JPEG_WAVE_H_
