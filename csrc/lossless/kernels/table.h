// Makes the table HW_TABLE of all kernels, HW_LANES wide.

#include "lossless/kernels/forecast.h"
#include "lossless/kernels/learn.h"
#include "lossless/kernels/mixture.h"

const HwLosslessKernels HW_TABLE = {
    .forecast = Forecast,
    .mix = Mix,
    .measure = Measure,
    .search = Search,
    .record = Record,
    .weigh = Weigh,
    .gather = Gather,
    .learn = Learn,
};
