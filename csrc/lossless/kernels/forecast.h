// Predicts a sample on its graph, describes its surroundings to the network,
// and records how it turned out.

#include "lossless/kernels/kernels.h"
#include "lossless/kernels/lanes.h"

// No sane prediction is farther than this from its neighbours.
static const float kFarthest = 131072;

HW_INLINE Floats Value(const float* at, int dx, int dy) {
  return Load(at + HwNeighbour(dx, dy));
}

HW_INLINE Floats Error(const float* at, int dx, int dy) {
  return Value(at + kSlots, dx, dy);
}

HW_INLINE Floats Miss(const float* at, int dx, int dy) {
  return Abs(Error(at, dx, dy));
}

// Averages draw on the west and the north-east, which spreads them both ways.
HW_INLINE Floats Running(const float* at) {
  return (Value(at, -1, 0) + Value(at, 1, -1)) * 0.5f;
}

HW_INLINE Floats Spread(const float* at) { return Running(at + 2 * kSlots); }
HW_INLINE Floats Repeats(const float* at) { return Running(at + 3 * kSlots); }

// The size of error to expect: at least 1/8.
HW_INLINE Floats Scale(const float* at) {
  return (Miss(at, -1, 0) + Miss(at, 0, -1)) * 0.1875f +
         (Miss(at, -1, -1) + Miss(at, 1, -1)) * 0.125f + Spread(at) * 0.375f +
         0.125f;
}

// 256 * (127 + log2(size + 1/8)), straight between powers of two.
HW_INLINE Ints Log(Floats size) { return BitsOf(size + 0.125f) >> 15; }

HW_INLINE Ints Ratio(Floats a, Floats per_scale) {
  return Truncate(Clamp(a * per_scale, -1536, 1536));
}

// What an earlier channel, which is known all around, says of this sample.
HW_INLINE void DescribeGuide(const float* at, const float* guide,
                             Ints log_scale, Floats per_scale, Ints* out) {
  const Floats scale = Scale(guide), error = Error(guide, 0, 0);
  const Floats value = Value(guide, 0, 0);
  const Ints log_guide = Log(scale);
  Floats together = Splat(0), alone = Splat(0.25f);
  HW_UNROLLED for (int i = 0; i < 4; ++i) {
    const int dx = i ? i - 2 : -1, dy = i ? -1 : 0;
    together += Error(guide, dx, dy) * Error(at, dx, dy);
    alone += Error(guide, dx, dy) * Error(guide, dx, dy);
  }
  out[0] = log_guide - log_scale;
  out[1] = Log(Abs(error)) - log_guide;
  out[2] = Log((Miss(guide, 1, 0) + Miss(guide, 0, 1)) * 0.5f) - log_guide;
  out[3] = Log(Abs(value - Value(guide, -1, 0))) - log_guide;
  out[4] = Log(Abs(value - Value(guide, 0, -1))) - log_guide;
  out[5] = Ratio(error * together / alone, per_scale);
}

// 1 for a level at the top of the range, and -1 for one at the bottom.
HW_INLINE Ints Clipped(const HwCursor* cursor, const float* at, int dx,
                       int dy) {
  Floats level = Value(at, dx, dy);
  if (cursor->guides) {
    level += Value(at - cursor->guides * cursor->channel_floats, dx, dy);
  }
  return Mask(level == 0.0f) - Mask(level == (float)cursor->top_level);
}

HW_INLINE void StoreFeatures(const Ints* features, int count, int32_t* to) {
  HW_UNROLLED for (int i = 0; i < count; i += 2, to += kLanes) {
    StoreInts(to, Pair(features[i], features[i + 1]));
  }
}

// Features are below 1 << 13 in size, as no two logarithms are 23 apart.
HW_INLINE void Describe(const HwCursor* cursor, int lane, Floats value,
                        HwForecast* forecast) {
  const float* at = cursor->at + lane;
  const Floats west = Value(at, -1, 0), north = Value(at, 0, -1);
  const Floats corner = Value(at, -1, -1), ahead = Value(at, 1, -1);
  const Floats repeats[kRepeats] = {west, north, west + north - corner};
  const Floats scale = Scale(at), per_scale = 256.0f / scale;
  const Ints log_scale = Log(scale);
  const Floats sizes[] = {
      Miss(at, -1, 0),
      Miss(at, 0, -1),
      (Miss(at, -1, -1) + Miss(at, 1, -1)) * 0.5f,
      (Miss(at, -2, 0) + Miss(at, 0, -2) + Miss(at, -2, -1) + Miss(at, 1, -2)) *
          0.25f,
      Spread(at),
      Abs(repeats[0] - value),
      Abs(repeats[1] - value),
      Abs(west - corner),
      Abs(north - corner),
      Abs(north - ahead),
      Abs(west - Value(at, -2, 0)),
      Abs(north - Value(at, 0, -2)),
  };
  const Floats shifts[] = {
      Error(at, -1, 0),   Error(at, 0, -1),   Error(at, -2, 0),
      Error(at, 0, -2),   repeats[0] - value, repeats[1] - value,
      repeats[2] - value, ahead - value,
  };
  Ints features[kOwnFeatures], *next = features;
  HW_UNROLLED for (size_t i = 0; i < sizeof(sizes) / sizeof(*sizes); ++i) {
    *next++ = Log(sizes[i]) - log_scale;
  }
  HW_UNROLLED for (size_t i = 0; i < sizeof(shifts) / sizeof(*shifts); ++i) {
    *next++ = Ratio(shifts[i], per_scale);
  }
  // Beyond a scale of 32, the steps between levels no longer matter.
  *next++ = Log(Min(scale, Splat(32))) - (127 << 8);
  *next++ = Truncate(Repeats(at) * 512.0f);
  *next++ = (Clipped(cursor, at, -1, 0) + Clipped(cursor, at, 0, -1)) * 256;
  *next++ = SplatInt(256 * cursor->guides);
  StoreFeatures(features, kOwnFeatures, forecast->features[0] + lane);
  for (int i = 0; i < cursor->guides; ++i) {
    DescribeGuide(at, at - (i + 1) * cursor->channel_floats, log_scale,
                  per_scale, features);
    StoreFeatures(
        features, kGuideFeatures,
        forecast->features[(kOwnFeatures + i * kGuideFeatures) / 2] + lane);
  }
  for (int i = 0; i < kRepeats; ++i) {
    Store(forecast->repeats[i] + lane, repeats[i]);
  }
  Store(forecast->value + lane, value);
  Store(forecast->scale + lane, scale);
}

static void Forecast(const HwCursor* cursor, const HwSampleGraph* graph,
                     HwForecast* restrict forecast) {
  const int edges = graph->nodes - 1;
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    const float* at = cursor->at + lane;
    Floats centres[1 + kMaxGuides] = {0};
    for (int i = 0; i <= cursor->guides; ++i) {
      const float* channel = at - i * cursor->channel_floats;
      centres[i] = (Value(channel, -1, 0) + Value(channel, 0, -1)) * 0.5f;
    }
    Floats sum = Splat(0);
    for (int i = 0; i < edges; ++i) {
      const Floats node =
          Load(at + graph->offsets[i]) - centres[graph->channels[i]];
      Store(forecast->nodes[i] + lane, node);
      sum += node * graph->weights[i];
    }
    Store(forecast->centre + lane, centres[0]);
    Store(forecast->origin + lane,
          cursor->guides ? Load(at - cursor->guides * cursor->channel_floats)
                         : Splat(0));
    Describe(cursor, lane, centres[0] + Clamp(sum, -kFarthest, kFarthest),
             forecast);
  }
}

static void Record(const HwCursor* cursor, const HwForecast* forecast,
                   const int32_t levels[kLanes]) {
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    float* at = cursor->at + lane;
    const Floats value =
        ToFloats(LoadInts(levels + lane)) - Load(forecast->origin + lane);
    const Floats error = value - Load(forecast->value + lane);
    const Ints hits =
        Mask(value == Value(at, -1, 0)) + Mask(value == Value(at, 0, -1));
    Store(at, value);
    Store(at + kSlots, error);
    // The small terms keep the means from fading into subnormal numbers.
    Store(at + 2 * kSlots,
          Spread(at) * 0.875f + Abs(error) * 0.125f + 0x1p-20f);
    Store(at + 3 * kSlots,
          Repeats(at) * 0.9375f - ToFloats(hits) * 0.0625f + 0x1p-20f);
  }
}
