#include "lossless/encoder/levels.h"

#include <math.h>

// A table with gaps bends the scale that the graph predicts on, so it has to
// promise at least so many bits for each sample.
static const double kLeastGain = 0.15;

typedef struct {
  int kind, shift;
} Stretch;

static int Explains(Stretch stretch, const uint32_t* counts) {
  for (int sample = 0; sample < 65536; ++sample) {
    if (counts[sample] && sample != HwStretch(sample >> stretch.shift,
                                              stretch.kind, stretch.shift)) {
      return 0;
    }
  }
  return 1;
}

static Stretch FindStretch(const uint32_t* counts) {
  for (int shift = kMostStretch; shift > 0; --shift) {
    for (int kind = 0; kind < 1 << kStretchKindBits; ++kind) {
      if (Explains((Stretch){kind, shift}, counts)) {
        return (Stretch){kind, shift};
      }
    }
  }
  return (Stretch){kStretchShift, 0};
}

// Compares what closing the gaps would save with what listing them costs. Gaps
// that chance leaves between rare values save nothing.
static int GapsPay(const uint32_t* counts, int size, int shift) {
  double saved = 0, cost = 0, total = 0;
  for (int sample = 0, previous = -1; sample < size; ++sample) {
    if (!counts[sample]) continue;
    if (previous >= 0) {
      const double bits = log2((sample >> shift) - (previous >> shift));
      saved += bits * (fmin(counts[sample], counts[previous]) - 1);
      cost += 1 + 2 * floor(bits);
    }
    total += counts[sample];
    previous = sample;
  }
  return saved > cost + kLeastGain * total;
}

// Turns one channel's counts into levels, and returns the top one.
static int Number(uint32_t* counts, uint16_t* samples, int depth,
                  HwWriter* writer) {
  const Stretch stretch = depth == 16 ? FindStretch(counts) : (Stretch){0};
  const int shift = stretch.shift;
  int first = 0, last = 0, used = 0;
  for (int sample = 0; sample < 1 << depth; ++sample) {
    if (!counts[sample]) continue;
    if (!used++) first = sample;
    last = sample;
  }
  const int has_gaps = GapsPay(counts, 1 << depth, shift);
  const int top_level =
      has_gaps ? used - 1 : (last >> shift) - (first >> shift);
  if (depth == 16) {
    HwWriteBits(writer, stretch.kind, kStretchKindBits);
    HwWriteBits(writer, shift, kStretchShiftBits);
  }
  HwWriteBits(writer, first >> shift, depth);
  HwWriteBits(writer, top_level, depth);
  HwWriteBits(writer, has_gaps, 1);
  for (int level = 0, value = first >> shift; level <= top_level;
       ++level, ++value) {
    const int least = value;
    while (has_gaps && !counts[HwStretch(value, stretch.kind, shift)]) ++value;
    if (has_gaps && level) HwWriteNumber(writer, value - least, 0);
    samples[level] = HwStretch(value, stretch.kind, shift);
    counts[samples[level]] = level;
  }
  return top_level;
}

HwStatus HwChooseLevels(const HwJob* job, const HwPixels* pixels, int channels,
                        HwWriter* writer, uint32_t* levels, uint16_t* samples,
                        int top_levels[kMaxChannels]) {
  for (int y = 0; y < pixels->height; ++y) {
    if (HwIsCancelled(job)) return HW_CANCELLED;
    for (int channel = 0; channel < channels; ++channel) {
      uint32_t* counts = levels + (channel << pixels->depth);
      const int source = HwSourceOf(pixels, channels, channel);
      for (int x = 0; x < pixels->width; ++x) {
        ++counts[HwChannelAt(pixels, x, y, source)];
      }
    }
  }
  for (int channel = 0; channel < channels; ++channel) {
    top_levels[channel] =
        Number(levels + (channel << pixels->depth),
               samples + (channel << pixels->depth), pixels->depth, writer);
  }
  return HW_OK;
}
