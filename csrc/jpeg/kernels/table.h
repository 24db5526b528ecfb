// Codes a block's coefficients in turn. Defines the table that HW_TABLE names.

#include "jpeg/kernels/bell.h"
#include "jpeg/kernels/context.h"
#include "jpeg/kernels/graph.h"
#include "jpeg/kernels/outputs.h"

// Keeps what later coefficients are forecast from. `base` is in steps.
HW_INLINE void KeepValue(HwWave* wave, int place, Floats base, const Bell* bell,
                         const Symbols* symbols, Course* course) {
  const int at = kHwZigzag[place], row = kLines + at / 8,
            column = kLines + at % 8;
  const Floats value = wave->values[place] = ToFloats(symbols->value);
  const Floats error = Masked(value - bell->mean, symbols->has_value);
  const Floats size =
      place ? 0.5f * (AbsFloats(value) + AbsFloats(error)) : AbsFloats(error);
  wave->forecast.news[0] = Squash(size);
  wave->forecast.news[1] = SquashSigned(
      Masked(ClampFloats(value - base, -2048, 2048), symbols->has_value));
  // Before it was rounded, it was likelier to lie on the side of its mean.
  const Floats unrounded =
      value - ClampFloats(0.25f * error, -0.125f, 0.125f) - base;
  wave->grids[0][row][column] =
      unrounded * (float)wave->component->steps[place];
  if (wave->learns)
    WeighLeads(wave, unrounded, bell->width, symbols->has_value);
  wave->sizes[row][column] = course->size = size;
  course->seen = course->seen * 0.875f + size;
  course->foreseen = course->foreseen * 0.875f + wave->near_sizes[at];
  course->may_end =
      place ? IsLess(RepeatFloat(0), AbsFloats(value)) : symbols->has_value;
  course->zeros = Masked(course->zeros + 1, ~course->may_end);
}

HW_INLINE void CodePlace(HwWave* wave, HwLaneCoder* coder, int place,
                         Course* course, Symbols* symbols) {
  HwForecast* forecast = &wave->forecast;
  HW_ALIGNED int32_t points[kWaveLanes] = {0};
  if (!coder->put) FindPoints(coder, points);
  FollowGraph(wave, place, forecast);
  course->rest -= wave->near_sizes[kHwZigzag[place]];
  FindHints(wave, place, course, forecast);
  FindOutputs(wave->outputs[place], forecast);
  const Floats base = place
                          ? RepeatFloat(0)
                          : wave->levels[0] / (float)wave->component->steps[0];
  const Ints may_end = course->may_end;
  const Bell bell = BellOf(forecast, base, may_end);
  if (coder->put) {
    WriteSymbols(coder, &bell, symbols);
  } else {
    ReadSymbols(coder, &bell, LoadInts(points), symbols);
  }
  const int lesson = wave->lessons[place]++;
  const int learns = wave->learns && IsWorthLearning(lesson);
  if (learns || coder->observe) FindSlopes(&bell, symbols, may_end, forecast);
  if (coder->observe) coder->observe(coder->writers, wave, place);
  KeepValue(wave, place, base, &bell, symbols, course);
  if (learns) Learn(forecast, lesson, wave->outputs[place]);
  UpdateStates(wave->network->updates[place], wave->states, forecast);
}

// The place of each block's last value, or 0.
HW_INLINE Ints LastPlaces(const Floats* values) {
  Ints last = {0};
  for (int place = 1; place < kCoefficients; ++place)
    last = Select(IsLess(RepeatFloat(0), AbsFloats(values[place])),
                  RepeatInt(place), last);
  return last;
}

static void Step(HwWave* wave, HwLaneCoder* coder) {
  int16_t* blocks[kWaveLanes];
  FindBlocks(wave, (HwGuide){wave->component, 1, 1}, 0, 0, blocks);
  Ints is_there = {0}, last = {0};
  for (int lane = 0; lane < kWaveLanes; ++lane)
    is_there[lane] = -!!blocks[lane];
  if (coder->put) {
    Gather(blocks, kCoefficients, wave->values);
    last = LastPlaces(wave->values);
  } else {
    memset(wave->values, 0, sizeof(wave->values));
  }
  StartBlocks(wave);
  Course course = {0};
  for (int i = 0; i < kCoefficients; ++i) course.rest += wave->near_sizes[i];
  for (int i = 0; i < kJpegStates / 2; ++i)
    wave->forecast.features[i] = Rectify(wave->states[i]);
  Symbols symbols = {.has_value = is_there};
  int place = 0;
  for (; place < kCoefficients && MaskBits((Shorts)symbols.has_value);
       ++place) {
    symbols.is_open = symbols.has_value;
    symbols.has_value &= ~((last - place) >> 31);
    symbols.value = Truncate(wave->values[place]);
    CodePlace(wave, coder, place, &course, &symbols);
  }
  if (!coder->put) Scatter(wave->values, place, blocks);
  LeaveTrail(wave, Masked(RepeatFloat(1), is_there));
  Advance(wave);
}

const HwJpegKernels HW_TABLE = {.step = Step};
