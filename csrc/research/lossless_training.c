#include "research/lossless_training.h"

#include <stdlib.h>

#include "lossless/encoder/encoders.h"

// RECORD in hybridwebp/training/lossless/samples.py.
typedef struct {
  int32_t features[kMaxFeatures / 2];
  float error, scale;
  uint8_t lowest, highest, repeats[kRepeats], unused[3];
} Record;

typedef struct {
  HwBuffer records;
  int period, countdown;
} Observer;

// A kernel takes no context, and the call has one thread.
static _Thread_local Observer* observer;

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
  HwAppendBytes(&observer->records, &record, sizeof(record));
}

static void LogAndWeigh(const HwCursor* cursor, const HwForecast* forecast,
                        int nodes, int first, int end, HwWeighted* out) {
  for (int lane = first; lane < end; ++lane) {
    if (--observer->countdown > 0) continue;
    observer->countdown = observer->period;
    Log(cursor, forecast, lane);
  }
  HwGetLosslessKernels(0)->weigh(cursor, forecast, nodes, first, end, out);
}

HwStatus HwObserveLossless(const HwPixels* pixels, int method, int K,
                           int period, HwBytes* records) {
  const HwJob job = {.header = {.method = method, .K = K}, .threads = 1};
  HwLosslessKernels kernels = *HwGetLosslessKernels(0);
  kernels.weigh = LogAndWeigh;
  Observer own = {.period = period};
  HwBytes coded = {0};
  observer = &own;
  const HwStatus status = HwEncodeOnGraphs(&job, &kernels, pixels, &coded);
  observer = NULL;
  free(coded.data);
  *records = own.records.bytes;
  return own.records.failed ? HW_OUT_OF_MEMORY : status;
}
