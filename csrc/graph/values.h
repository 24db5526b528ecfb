// The syntax of a residual's values. Each one's context is the magnitude to
// expect of it: a blend of the running mean, of the values at nearby places,
// and of the network's guess for the whole block.

#ifndef HYBRIDWEBP_GRAPH_VALUES_H_
#define HYBRIDWEBP_GRAPH_VALUES_H_

#include <stdlib.h>

#include "graph/coder.h"

enum { kLearnedSet = 6, kSpatialSet };
enum {
  kMeanBits = 6,
  kMaxMagnitude = 255
};  // As far as contexts are concerned.
enum { kEscapeBits = 12, kMaxLevel = kUnaryBins + (2 << kEscapeBits) - 2 };

// The magnitudes so far, by place, with two empty rows above.
typedef struct {
  HW_ALIGNED uint8_t places[(kSide + 4) * kSide];
} HwMagnitudes;

// What is fixed for all the values of one residual.
typedef struct {
  int set;
  int scale;  // The network's guess, with kMeanBits fraction bits.
  int count;  // Of places.
  int height;
  const uint16_t* places;
  const uint8_t* bands;
} HwScan;

extern const uint8_t kHwBandOf[kArea];
// HwClassOf(4 * index), as far as the levels' contexts go.
enum { kLastClassStart = 382 };
extern const uint8_t kHwClassOf[kLastClassStart + 1];

HW_INLINE HwScan HwScanOf(const HwFrame* frame, const HwSite* site,
                          const HwBlock* block, int plane) {
  const HwView view = HwViewOf(frame->model, site, block->mode, block->spatial);
  const int count = site->area.width * site->area.height;
  const int size = site->area.group == kLuma
                       ? (count > 32) + (count > 64) + (count > 256)
                       : 4 + (count > 64);
  // The network gives a logarithm, whose fraction serves as the mantissa.
  const int log = HwClamp(site->logits[kScaleOutputs + plane],
                          -(3 << kUnitBits), 7 << kUnitBits) +
                  (3 << kUnitBits);
  return (HwScan){.set = block->spatial            ? kSpatialSet
                         : block->mode == kLearned ? kLearnedSet
                                                   : size,
                  .scale = (64 + log % 64) << log / 64 >> 3,
                  .count = count,
                  .height = site->area.height,
                  .places = view.graph->places[view.transposed],
                  .bands = HwHasHybridBasis(frame, site, block->mode)
                               ? frame->turned_bands
                               : kHwBandOf};
}

// Returns where place 0 is.
HW_INLINE uint8_t* HwClearMagnitudes(HwMagnitudes* magnitudes, int height) {
  // Most blocks need only the first part, whose fixed size needs no call.
  enum { kFirstRows = 12 };
  HW_UNROLLED for (int y = 0; y < kFirstRows; ++y)
      memset(magnitudes->places + y * kSide, 0, kSide);
  if (height + 4 > kFirstRows)
    memset(magnitudes->places + kFirstRows * kSide, 0,
           (height + 4 - kFirstRows) * kSide);
  return magnitudes->places + 2 * kSide;
}

// A mean of the magnitudes around a place, with kMeanBits fraction bits.
HW_INLINE int HwNearby(const uint8_t* at) {
  return 8 * (2 * (at[-1] + at[-kSide]) + at[-kSide - 1] + at[1 - kSide] +
              at[kSide - 1] + at[-2] + at[-2 * kSide]);
}

// Two classes to the octave.
HW_INLINE int HwClassOf(int expected) {
  const int lifted = expected + 8, top = HwLog2(lifted);
  return HwMin(2 * top + (lifted >> (top - 1)) - 8, kEscapeClasses - 1);
}

// The running mean forgets more slowly as the coefficients become more alike.
HW_INLINE int HwMeanShift(int band) {
  static const uint8_t kShifts[kBands] = {1, 1, 1, 2, 2, 2, 2, 2, 3, 3,
                                          3, 3, 4, 4, 4, 4, 2, 2, 2};
  return kShifts[band];
}

// Quantisation is trellis-coded, with eight states. The first four reach the
// even multiples of the step; the others reach the odd ones, and zero.
HW_INLINE int HwNextState(int state, int level) {
  return ((state ^ state << 1) & 4) | ((state ^ level) & 1) << 1 | state >> 2;
}

// Told of each value that is written, for training.
typedef void (*HwValueWatcher)(void* state, const HwScan* scan, int band,
                               int odd, int mean, int nearby, int level,
                               int is_last);

// Sets the plane's count and sum, and puts a 0 after the values.
HW_INLINE void HwCodeValues(HwAction action, HwCoder* coder, const HwScan* scan,
                            HwBlock* block, int plane, int16_t* values,
                            HwValueWatcher watch, void* watcher) {
  const int count = block->counts[plane];
  const HwFrame* frame = coder->walk->frame;
  const int shift = frame->parameters.adaptation, scale = scan->scale;
  const uint8_t (*blends)[3] = frame->model->tables.blends[scan->set];
  int16_t (*bands)[kClasses][2][kBins] = coder->lane->levels[scan->set];
  const uint16_t* places = scan->places;
  const uint8_t* band_of = scan->bands;
  HwMagnitudes memory;
  uint8_t* magnitudes = HwClearMagnitudes(&memory, scan->height);
  int mean = scale, state = 0, sum = 0, i = 0;
  for (const int end = scan->count; i < end;) {
    uint8_t* at = magnitudes + places[i];
    const int band = band_of[i], odd = state >> 2, nearby = HwNearby(at);
    const int expected = (blends[band][0] * mean + blends[band][1] * nearby +
                          blends[band][2] * scale) >>
                         kBlendBits;
    int16_t* bins =
        bands[band][kHwClassOf[HwMin(expected >> 2, kLastClassStart)]][odd];
    const int value = action == kRead ? 0 : values[i],
              known = (abs(value) + 1) >> 1;
    if (watch)
      watch(watcher, scan, band, odd, mean, nearby, known,
            (i + 1 == count) + (i + 1 == end));
    if (!HwCodeAdaptive(action, coder, bins, shift, known > 0)) {
      values[i++] = 0;
      mean += -mean >> HwMeanShift(band);
      state = HwNextState(state, 0);
      continue;
    }
    int level = 1;
    while (level < kUnaryBins &&
           HwCodeAdaptive(action, coder, bins + level, shift, known > level))
      ++level;
    if (level == kUnaryBins) {
      level +=
          HwCodeGolomb(action, coder, coder->lane->escapes[HwClassOf(expected)],
                       shift, kEscapeBits, known - kUnaryBins);
    }
    const int magnitude = 2 * level - odd,
              counted = HwMin(magnitude, kMaxMagnitude);
    values[i++] = HwCodeSign(action, coder, magnitude, value);
    *at = counted;
    sum += magnitude;
    mean += ((counted << kMeanBits) - mean) >> HwMeanShift(band);
    state = HwNextState(state, level);
    if (i < end && HwCodeAdaptive(action, coder, bins + kEndBins + (level > 1),
                                  shift, i == count))
      break;
  }
  values[i] = 0;
  block->counts[plane] = i;
  block->sums[plane] = HwMin(sum, UINT16_MAX);
}

#endif  // HYBRIDWEBP_GRAPH_VALUES_H_
