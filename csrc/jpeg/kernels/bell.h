// A coefficient's distribution, and the shares of the range that follow from
// it. The mass beyond a distance u is (1 + u + shape u^2)^-8 / 2, which runs
// from a sharp peak to nearly Gaussian, and which four roots can invert.

#include "jpeg/kernels/maths.h"

enum { kWholeShare = 1 << kShareBits };

typedef struct {
  Floats mean, width, sharpness, shape;
  Ints end;     // The first units, which say that only zeros are left.
  Floats mass;  // What the bell shares out. Each value gets one unit besides.
} Bell;

// The lower edge of a value's share.
typedef struct {
  Ints start;
  Floats distance, u, tail, inverse_fall;
} Edge;

HW_INLINE Floats Bounded(const Floats outputs[kJpegOutputs], int output) {
  static const float kBounds[3][2] = {{-7, 11}, {-5, 7}, {-14, 14}};
  return ClampFloats(outputs[output], kBounds[output][0], kBounds[output][1]);
}

HW_INLINE Bell BellOf(HwForecast* forecast, Floats base, Ints may_end) {
  const Floats* outputs = forecast->outputs;
  const Floats width = Power(Bounded(outputs, kJpegWidth));
  const Floats odds = Power(-Bounded(outputs, kJpegEnd));
  const Ints end = Truncate((kWholeShare - 8192.0f) / (1 + odds)) & may_end;
  Floats* parts = forecast->parts;
  parts[3] = width;
  const Floats mean = (base + width * outputs[kJpegFromWidth]) +
                      (parts[0] * (1 + outputs[kJpegFromAbove]) +
                       parts[1] * (1 + outputs[kJpegFromLeft]) +
                       parts[2] * (1 + outputs[kJpegFromLeads]));
  return (Bell){
      .mean = ClampFloats(mean, -kLargestCoefficient, kLargestCoefficient),
      .width = width,
      .sharpness = 0.125f / width,
      .shape = Power(Bounded(outputs, kJpegShape)),
      .end = end,
      .mass = ToFloats(kWholeShare - 2 * (kLargestCoefficient + 1) - end)};
}

// Each operation is monotonic, so rounding keeps the edges in order.
HW_INLINE Edge EdgeOf(const Bell* bell, Ints value) {
  Edge edge = {.distance = ToFloats(value) - 0.5f - bell->mean};
  const Floats u = edge.u = AbsFloats(edge.distance) * bell->sharpness;
  Floats fall = edge.inverse_fall =
      1 / LesserFloats((1 + u) + bell->shape * (u * u), RepeatFloat(256));
  fall *= fall;
  fall *= fall;
  edge.tail = fall * fall * (0.5f * bell->mass);
  const Floats below =
      (Floats)Select(IsLess(edge.distance, RepeatFloat(0)), (Ints)edge.tail,
                     (Ints)(bell->mass - edge.tail));
  edge.start = bell->end + value + kLargestCoefficient + Truncate(below);
  return edge;
}

// Rounding makes this wrong now and then.
HW_INLINE Ints Guess(const Bell* bell, Ints point) {
  const Floats half = 0.5f * bell->mass;
  const Floats past = ToFloats(point - bell->end - kLargestCoefficient) - half;
  const Floats tail = GreaterFloats(half - AbsFloats(past), RepeatFloat(1));
  const Floats rise = Roots(Roots(Roots(half / tail))) - 1;
  const Floats distance =
      rise * (16 * bell->width) / (1 + Roots(1 + rise * (4 * bell->shape)));
  return Round(ClampFloats(bell->mean + WithSignOf(past, distance),
                           -kLargestCoefficient, kLargestCoefficient));
}

static Ints Search(const Bell* bell, Ints point) {
  Ints value = RepeatInt(-kLargestCoefficient);
  for (int jump = kLargestCoefficient + 1; jump; jump /= 2) {
    const Ints next = LesserInts(value + jump, RepeatInt(kLargestCoefficient));
    value = Select((point - EdgeOf(bell, next).start) >> 31, value, next);
  }
  return value;
}

// One symbol of each lane.
typedef struct {
  Ints is_open;    // Whether its block had not ended before,
  Ints has_value;  // and does not end now.
  Ints value;
  Edge low, high;
} Symbols;

HW_INLINE void Measure(const Bell* bell, Symbols* symbols) {
  symbols->low = EdgeOf(bell, symbols->value);
  symbols->high = EdgeOf(bell, symbols->value + 1);
}

// A lane that is not open takes the whole range, which costs nothing.
HW_INLINE void SharesOf(const Bell* bell, const Symbols* symbols,
                        int32_t* starts, int32_t* ends) {
  StoreInts(starts, symbols->low.start & symbols->has_value);
  StoreInts(ends, Select(symbols->has_value, symbols->high.start,
                         Select(symbols->is_open, bell->end,
                                RepeatInt(kWholeShare))));
}

HW_INLINE void WriteSymbols(HwLaneCoder* coder, const Bell* bell,
                            Symbols* symbols) {
  HW_ALIGNED int32_t starts[kWaveLanes], ends[kWaveLanes];
  Measure(bell, symbols);
  SharesOf(bell, symbols, starts, ends);
  coder->put(coder->writers, starts, ends);
}

// Where each stream points. Asking early lets the divisions overlap other work.
HW_INLINE void FindPoints(const HwLaneCoder* coder, int32_t* points) {
  HW_UNROLLED for (int lane = 0; lane < kWaveLanes; ++lane) {
    const HwRangeReader* reader = &coder->readers[lane];
    points[lane] =
        reader->offset / (reader->range >> kShareBits) & (kWholeShare - 1);
  }
}

HW_INLINE void ReadSymbols(HwLaneCoder* coder, const Bell* bell, Ints point,
                           Symbols* symbols) {
  HW_ALIGNED int32_t starts[kWaveLanes], ends[kWaveLanes];
  symbols->has_value = symbols->is_open & ~((point - bell->end) >> 31);
  symbols->value = Guess(bell, point) & symbols->has_value;
  Measure(bell, symbols);
  const Ints misses =
      (point - symbols->low.start) | (symbols->high.start - 1 - point);
  if (__builtin_expect(MaskBits((Shorts)(misses >> 31 & symbols->has_value)),
                       0)) {
    symbols->value = Search(bell, point) & symbols->has_value;
    Measure(bell, symbols);
  }
  SharesOf(bell, symbols, starts, ends);
  HW_UNROLLED for (int lane = 0; lane < kWaveLanes; ++lane) {
    HwRangeReader* reader = &coder->readers[lane];
    const uint64_t unit = reader->range >> kShareBits;
    HwPassShare(reader, unit * starts[lane],
                unit * (ends[lane] - starts[lane]));
  }
}

// How the symbols' lengths would change with each output.
HW_INLINE void FindSlopes(const Bell* bell, const Symbols* symbols,
                          Ints may_end, HwForecast* forecast) {
  Floats densities[2], moments[2], bends[2];
  HW_UNROLLED for (int i = 0; i < 2; ++i) {
    const Edge* edge = i ? &symbols->high : &symbols->low;
    const Floats tail = edge->tail * edge->inverse_fall;
    const Floats bent = bell->shape * edge->u;
    densities[i] = tail * (1 + 2 * bent) * bell->sharpness;
    moments[i] = densities[i] * edge->distance;
    bends[i] = WithSignOf(edge->distance, tail * bent * edge->u);
  }
  const Floats unit =
      Masked(8 / ToFloats(symbols->high.start - symbols->low.start),
             symbols->has_value);
  const float ln2 = 0.693147f;
  Floats* slopes = forecast->slopes;
  forecast->mean_slope = (densities[1] - densities[0]) * unit;
  slopes[kJpegWidth] = (moments[1] - moments[0]) * unit * ln2;
  slopes[kJpegShape] = (bends[0] - bends[1]) * unit * ln2;
  slopes[kJpegEnd] =
      Masked(ToFloats(bell->end - (kWholeShare & ~symbols->has_value)) *
                 (ln2 / kWholeShare),
             may_end);
  HW_UNROLLED for (int i = 0; i < 4; ++i) slopes[kJpegFromAbove + i] =
      forecast->mean_slope * forecast->parts[i];
  // Or an output might stray for ever past its bounds.
  HW_UNROLLED for (int i = kJpegWidth; i <= kJpegEnd; ++i) {
    const Floats excess = forecast->outputs[i] - Bounded(forecast->outputs, i);
    slopes[i] +=
        Masked(excess * 0.125f, i == kJpegEnd ? may_end : symbols->has_value);
  }
}
