// Codes a picture losslessly, and writes out what the network is shown for some
// of its samples, with how each turned out.
//
//   log_samples WIDTH HEIGHT METHOD K PERIOD < 16-bit RGB > records

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lossless/encoder/encoders.h"

// RECORD in samples.py.
typedef struct {
  int32_t features[kMaxFeatures / 2];
  float error, scale;
  uint8_t lowest, highest, repeats[kRepeats], unused[3];
} Record;

static int period, countdown;

static void Log(const HwCursor* cursor, const HwForecast* forecast, int lane) {
  const float origin = forecast->origin[lane];
  const int level = (int)(cursor->at[lane] + origin);
  Record record = {.error = level - origin - forecast->value[lane],
                   .scale = forecast->scale[lane],
                   .lowest = level == 0,
                   .highest = level == cursor->top_level};
  for (int i = 0; 2 * i < kOwnFeatures + cursor->guides * kGuideFeatures; ++i) {
    record.features[i] = forecast->features[i][lane];
  }
  for (int i = 0; i < kRepeats; ++i) {
    const int repeat = (int)(forecast->repeats[i][lane] + origin);
    record.repeats[i] = level == HwClamp(repeat, 0, cursor->top_level);
  }
  fwrite(&record, sizeof(record), 1, stdout);
}

static void LogAndWeigh(const HwCursor* cursor, const HwForecast* forecast,
                        int nodes, int first, int end, HwWeighted* out) {
  for (int lane = first; lane < end; ++lane) {
    if (--countdown > 0) continue;
    countdown = period;
    Log(cursor, forecast, lane);
  }
  HwGetLosslessKernels(0)->weigh(cursor, forecast, nodes, first, end, out);
}

int main(int count, char** arguments) {
  if (count != 6) return 2;
  const int width = atoi(arguments[1]), height = atoi(arguments[2]);
  const HwJob job = {
      .header = {.method = atoi(arguments[3]), .K = atoi(arguments[4])},
      .threads = 1};
  period = atoi(arguments[5]);
  const size_t stride = width * 3 * sizeof(uint16_t);
  void* samples = malloc(stride * height);
  if (!samples || !fread(samples, stride * height, 1, stdin)) return 1;
  HwLosslessKernels kernels = *HwGetLosslessKernels(0);
  kernels.weigh = LogAndWeigh;
  const HwPixels pixels = {samples, stride, width, height, 3, 16};
  HwBytes coded;
  return HwEncodeOnGraphs(&job, &kernels, &pixels, &coded) != HW_OK;
}
