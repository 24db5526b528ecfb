// The syntax of a residual's values. Each one's context is the magnitude to
// expect of it: a blend of the running mean, of the values at nearby places,
// and of the network's guess for the whole block.

#ifndef HYBRIDWEBP_LOSSY_VALUES_H_
#define HYBRIDWEBP_LOSSY_VALUES_H_

#include <stdlib.h>

#include "lossy/coder.h"

enum { kLearnedSet = 6, kSpatialSet };
// As far as contexts are concerned.
enum { kMeanBits = 6, kMaxMagnitude = 255 };
enum { kEscapeBits = 12, kMaxLevel = kFirstEscape + (2 << kEscapeBits) - 2 };

// The magnitudes so far, by place, with two empty rows above.
typedef struct {
  HW_ALIGNED uint8_t places[(kSide + 4) * kSide];
} HwMagnitudes;

// What is fixed for all the values of one residual.
typedef struct {
  HwValueContexts* contexts;
  int adaptation;
  int set;
  int scale;    // The network's guess, with kMeanBits fraction bits.
  int count;    // Of places.
  int leading;  // These are rotated, so no others are near them.
  int height;
  const uint16_t* places;
  const uint8_t* bands;
} HwScan;

extern const uint8_t kHwBandOf[kArea];
// HwClassOf(4 * index), as far as the levels' contexts go.
enum { kLastClassStart = 382 };
extern const uint8_t kHwClassOf[kLastClassStart + 1];

HW_INLINE HwScan HwScanOf(const HwCoder* coder, const HwSite* site,
                          const HwBlock* block, int plane) {
  const HwFrame* frame = coder->walk->frame;
  const HwView view = HwViewOf(frame->model, site, block->mode, block->spatial);
  const int count = site->area.width * site->area.height;
  const int size = site->area.group == kLuma
                       ? (count > 32) + (count > 64) + (count > 256)
                       : 4 + (count > 64);
  // The network gives a logarithm, whose fraction serves as the mantissa.
  const int log = HwClamp(site->inference.logits[kScaleOutputs + plane],
                          -(3 << kUnitBits), 7 << kUnitBits) +
                  (3 << kUnitBits);
  return (HwScan){.contexts = &coder->strand->values,
                  .adaptation = frame->parameters.adaptation,
                  .set = block->spatial            ? kSpatialSet
                         : block->mode == kLearned ? kLearnedSet
                                                   : size,
                  .scale = (64 + log % 64) << log / 64 >> 3,
                  .count = count,
                  .leading = view.graph->leading,
                  .height = site->area.height,
                  .places = view.graph->places[view.transposed],
                  .bands = HwHasHybridBasis(frame, site, block->mode)
                               ? frame->turned_bands
                               : kHwBandOf};
}

HW_INLINE uint8_t* HwMagnitudeAt(HwMagnitudes* magnitudes, int place) {
  return magnitudes->places + 2 * kSide + place;
}

HW_INLINE void HwClearMagnitudes(HwMagnitudes* magnitudes, int height) {
  memset(magnitudes->places, 0, (height + 4) * kSide);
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

enum { kLastHeads = 1 << 2 | 1 << 4 | 1 << 6 };

// A value's first symbol has its level up to kFirstTail, and says if it is the
// last. A 0 never is.
HW_INLINE int HwHeadOf(int level, int is_last) {
  return level ? 2 * HwMin(level, kFirstTail) - 1 + is_last : 0;
}

HW_INLINE int HwCodeTail(HwAction action, HwCoder* coder, const HwScan* scan,
                         int band, int class, int level) {
  HwShares* shares = &scan->contexts->tails[scan->set][band > 0][class];
  const int tail =
      kFirstTail + HwCodeSymbol(action, coder, shares, scan->adaptation,
                                HwMin(level, kFirstEscape) - kFirstTail, NULL);
  if (tail < kFirstEscape) return tail;
  return tail + HwCodeGolomb(action, coder, scan->contexts->escapes[class],
                             scan->adaptation, kEscapeBits, level - tail);
}

// Told of each value that is written, for training.
typedef void (*HwValueWatcher)(void* state, const HwScan* scan, int band,
                               int odd, int mean, int nearby, int level,
                               int is_last);

// How far the coding of one residual's values has come.
typedef struct {
  int16_t* values;
  int count;  // For kWrite.
  int done, state, sum;
  int mean, last;  // Of the magnitudes, as far as contexts count them.
  HwValueWatcher watch;
  void* watcher;
} HwValueRun;

// Returns whether the value is the last.
HW_INLINE int HwCodeValue(HwAction action, HwCoder* coder, const HwScan* scan,
                          int nearby, HwValueRun* run) {
  const int i = run->done++, band = scan->bands[i], odd = run->state >> 2;
  const int value = action == kRead ? 0 : run->values[i],
            known = (abs(value) + 1) >> 1;
  // The last place needs no end, and the symbol without one is the likelier.
  const int is_last = run->done == run->count && run->count < scan->count;
  if (run->watch)
    run->watch(run->watcher, scan, band, odd, run->mean, nearby, known,
               is_last);

  HwBandContexts* contexts = &scan->contexts->bands[scan->set][band];
  const int32_t* blend = contexts->blend;
  const unsigned expected =
      (blend[0] * run->mean + blend[1] * nearby + blend[2] * scan->scale) >>
      kBlendBits;
  const int class = __builtin_expect(expected / 4 > kLastClassStart, 0)
                        ? kClasses - 1
                        : kHwClassOf[expected / 4];
  int negative = value < 0;
  const int head =
      HwCodeSymbol(action, coder, &contexts->heads[odd][class],
                   scan->adaptation, HwHeadOf(known, is_last), &negative);
  int level = (head + 1) >> 1;
  // A digit for each head: twice its level, less `odd` unless that is 0.
  int magnitude = run->last = (odd ? 0x5533110 : 0x6644220) >> 4 * head & 15;
  if (__builtin_expect(head >= HwHeadOf(kFirstTail, 0), 0)) {
    level = HwCodeTail(action, coder, scan, band, HwClassOf(expected), known);
    magnitude = 2 * level - odd;
    run->last = HwMin(magnitude, kMaxMagnitude);
  }
  run->values[i] = (magnitude ^ -negative) + negative;
  run->sum += magnitude;
  run->mean += ((run->last << kMeanBits) - run->mean) >> contexts->mean_shift;
  run->state = HwNextState(run->state, level);
  return kLastHeads >> head & 1;
}

// Sets the plane's count and sum, and puts a 0 after the values.
HW_INLINE void HwCodeValues(HwAction action, HwCoder* coder, const HwScan* scan,
                            HwBlock* block, int plane, int16_t* values,
                            HwValueWatcher watch, void* watcher) {
  HwValueRun run = {.values = values,
                    .count = block->counts[plane],
                    .mean = scan->scale,
                    .watch = watch,
                    .watcher = watcher};
  int ended = 0;
  while (!ended && run.done < scan->leading)
    ended = HwCodeValue(action, coder, scan, 0, &run);
  if (!ended && run.done < scan->count) {
    HwMagnitudes magnitudes;
    HwClearMagnitudes(&magnitudes, scan->height);
    for (int i = 0; i < run.done; ++i)
      *HwMagnitudeAt(&magnitudes, scan->places[i]) =
          HwMin(abs(values[i]), kMaxMagnitude);
    while (!ended && run.done < scan->count) {
      uint8_t* at = HwMagnitudeAt(&magnitudes, scan->places[run.done]);
      ended = HwCodeValue(action, coder, scan, HwNearby(at), &run);
      *at = run.last;
    }
  }
  values[run.done] = 0;
  block->counts[plane] = run.done;
  block->sums[plane] = HwMin(run.sum, UINT16_MAX);
}

#endif  // HYBRIDWEBP_LOSSY_VALUES_H_
