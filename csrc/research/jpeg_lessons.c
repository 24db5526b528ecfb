#include "research/jpeg_lessons.h"

#include <math.h>

#include "base/memory.h"
#include "jpeg/kernels/graph.h"

enum { kTaught = kCoefficients * kJpegOutputs * kJpegFeatures };
static const float kWeightUnit = 1.0f / (1 << kJpegWeightBits);

struct HwLesson {
  HwWave* wave;
  const HwJpegNetwork* networks;
  int16_t taught[kTaught];  // What the wave has added to the network's outputs.
};

typedef struct {
  double bits;
  const HwJpegNetwork* networks;
  float* slopes;
  int places;
  Floats news[kCoefficients][2];
  Floats states[kCoefficients][kJpegStates];  // The slopes along them.
} Tape;

static float* SlopeOf(const Tape* tape, const void* weight) {
  return tape->slopes +
         ((const int16_t*)weight - (const int16_t*)tape->networks);
}

HW_INLINE void Unpair(const Pairs* pairs, int count, Floats* signals) {
  for (int i = 0; i < count; ++i) {
    signals[2 * i] =
        ToFloats((Ints)((Words)pairs[i] << 16) >> 16) * (1.0f / kSignalOne);
    signals[2 * i + 1] = ToFloats((Ints)pairs[i] >> 16) * (1.0f / kSignalOne);
  }
}

// Over the lanes, each factor's product with each of eight terms.
HW_INLINE Floats Products(const Floats* factor,
                          const Floats lanes[kWaveLanes]) {
  const float* each = (const float*)factor;
  Floats sum = each[0] * lanes[0];
  HW_UNROLLED for (int lane = 1; lane < kWaveLanes; ++lane) sum +=
      each[lane] * lanes[lane];
  return sum;
}

HW_INLINE void Add(float* sums, Floats more) {
  StoreFloats(sums, LoadFloats(sums) + more);
}

// For rows of `count` weights, one for each factor.
HW_INLINE void TeachRows(const Floats* factors, int rows, const Floats* terms,
                         int count, float* slopes) {
  for (int i = 0; i < count; i += 8) {
    Floats lanes[kWaveLanes];
    TransposeFloats(terms + i, lanes);
    for (int row = 0; row < rows; ++row)
      Add(slopes + row * count + i, Products(&factors[row], lanes));
  }
}

static void Count(void* state, const int32_t* starts, const int32_t* ends) {
  double chance = 1;
  for (int lane = 0; lane < kWaveLanes; ++lane)
    chance *= (ends[lane] - starts[lane]) * (1.0 / (1 << kShareBits));
  ((Tape*)state)->bits -= log2(chance);
}

static void TeachGraph(const HwWave* wave, int place, float* edges) {
  const HwForecast* forecast = &wave->forecast;
  const int at = kHwZigzag[place], row = kLines + at / 8,
            column = kLines + at % 8;
  const float inverse = 1.0f / wave->component->steps[place];
  Floats along[3];
  for (int i = 0; i < 3; ++i)
    along[i] =
        forecast->mean_slope * (1 + forecast->outputs[kJpegFromAbove + i]);
  for (int i = 0; i < row; ++i)
    edges[kJpegUpEdges + i] +=
        SumFloats(along[kUp] * wave->grids[0][i][column]) * inverse;
  for (int i = 0; i < column; ++i)
    edges[kJpegLeftEdges + i] +=
        SumFloats(along[kLeft] * wave->grids[0][row][i]) * inverse;
  edges[kJpegTwinEdges + kUp] +=
      SumFloats(along[kUp] * HwAbove(wave, 0)->values[at]);
  edges[kJpegTwinEdges + kLeft] +=
      SumFloats(along[kLeft] * wave->left.values[at]);
  for (int i = 0; i < LeadCount(wave); ++i)
    edges[kJpegLeadEdges + i] +=
        SumFloats(along[2] * forecast->leads[i] * forecast->strengths[i]);
  const Floats along_lead =
      along[2] * forecast->strengths[0] *
      (wave->network->edges[place][kJpegLeadEdges] * kWeightUnit * inverse);
  for (int i = 0; !wave->guide_count && i < kSlants; ++i)
    edges[kJpegSlantEdges + i] +=
        SumFloats(along_lead * Slant(wave, i, row, column));
}

static void Observe(void* state, const HwWave* wave, int place) {
  Tape* tape = state;
  const HwForecast* forecast = &wave->forecast;
  Floats slopes[kJpegOutputs];
  for (int i = 0; i < kJpegOutputs; ++i)
    slopes[i] = ClampFloats(forecast->slopes[i], -8, 8);
  slopes[kJpegWidth] +=
      slopes[kJpegFromWidth] * forecast->outputs[kJpegFromWidth] * 0.693f;
  Floats features[kJpegFeatures];
  Unpair(forecast->features, kJpegFeatures / 2, features);
  TeachRows(slopes, kJpegOutputs, features, kJpegFeatures,
            SlopeOf(tape, wave->network->outputs[place]));
  float weights[kJpegOutputs][kJpegStates];
  for (int j = 0; j < kJpegOutputs; ++j) {
    for (int i = 0; i < kJpegStates; ++i)
      weights[j][i] = wave->outputs[place][j][i] * kWeightUnit;
  }
  for (int i = 0; i < kJpegStates; ++i) {
    Floats sum = {0};
    for (int j = 0; j < kJpegOutputs; ++j) sum += slopes[j] * weights[j][i];
    tape->states[place][i] = Masked(sum, IsLess(RepeatFloat(0), features[i]));
  }
  TeachGraph(wave, place, SlopeOf(tape, wave->network->edges[place]));
  for (int i = 0; place && i < 2; ++i)
    tape->news[place - 1][i] =
        ToFloats(forecast->news[i]) * (1.0f / kSignalOne);
  tape->places = place + 1;
}

static void TeachUnits(const Floats* inputs, int pairs, const Floats along[8],
                       float* slopes) {
  Floats lanes[kWaveLanes];
  TransposeFloats(along, lanes);
  for (int i = 0; i < pairs; ++i, slopes += 16) {
    const Floats a = Products(&inputs[2 * i], lanes),
                 b = Products(&inputs[2 * i + 1], lanes);
    Add(slopes, __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11));
    Add(slopes + 8, __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15));
  }
}

static void GoBack(const HwWave* wave, const Tape* tape) {
  const HwJpegNetwork* network = wave->network;
  Floats states[kJpegStates] = {0}, units[kJpegUnits], inputs[kJpegInputs];
  for (int place = tape->places - 1; place >= 0; --place) {
    for (int i = 0; i < kJpegStates; ++i) states[i] += tape->states[place][i];
    if (place)
      TeachRows(tape->news[place - 1], 2, states, kJpegStates,
                SlopeOf(tape, network->updates[place - 1]));
  }
  Unpair(wave->units, kJpegUnits / 2, units);
  for (int i = 0; i < kJpegStates / 8; ++i)
    TeachUnits(units, kJpegUnits / 2, states + 8 * i,
               SlopeOf(tape, network->second[i]));
  for (int unit = 0; unit < kJpegUnits; ++unit) {
    Floats sum = {0};
    for (int i = 0; i < kJpegStates; ++i)
      sum += states[i] *
             (network->second[i / 8][unit / 2][i % 8][unit % 2] * kWeightUnit);
    units[unit] = Masked(sum, IsLess(RepeatFloat(0), units[unit]));
  }
  Unpair(wave->inputs, wave->input_pairs, inputs);
  for (int i = 0; i < kJpegUnits / 8; ++i)
    TeachUnits(inputs, wave->input_pairs, units + 8 * i,
               SlopeOf(tape, network->first[i]));
}

HwLesson* HwNewLesson(const HwJpegNetwork* networks, const HwJpegFrame* frame,
                      int component, int learns) {
  HwLesson* lesson = calloc(1, sizeof(*lesson));
  if (!lesson) return NULL;
  lesson->networks = networks;
  lesson->wave =
      HwNewWave(networks, frame, component, 0, frame->mcu_rows, learns);
  if (lesson->wave) return lesson;
  free(lesson);
  return NULL;
}

void HwFreeLesson(HwLesson* lesson) {
  HwFreeWave(lesson->wave);
  free(lesson);
}

int HwTeach(HwLesson* lesson, double* bits, float* slopes) {
  HwWave* wave = lesson->wave;
  int16_t* outputs = (int16_t*)wave->outputs;
  const int16_t* trained = (const int16_t*)wave->network->outputs;
  Tape tape;
  tape.bits = 0;
  tape.networks = lesson->networks;
  tape.slopes = slopes;
  HwLaneCoder coder = {.put = Count, .writers = &tape, .observe = Observe};
  for (int i = 0; i < kTaught; ++i)
    outputs[i] = HwClamp(trained[i] + lesson->taught[i], INT16_MIN, INT16_MAX);
  HwGetJpegKernels(0)->step(wave, &coder);
  GoBack(wave, &tape);
  for (int i = 0; i < kTaught; ++i) lesson->taught[i] = outputs[i] - trained[i];
  *bits += tape.bits;
  return wave->duration - wave->time;
}
