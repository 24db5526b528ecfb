// Fits the decoder's last steps to the picture, once its planes are coded:
// changes to the filter's weights, and how strongly chroma follows luma.

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"
#include "lossy/encoder/encoder.h"
#include "lossy/render.h"

enum { kMostRows = 48, kStripRows = 4, kDescentSweeps = 40 };

// Only half of the cells are looked at, so a fit promises more than it keeps.
static const float kTrust = 0.7f;
// Where blocks pay a toll for the decoder's time, so does this, in that unit.
static const float kLeastFollowingGain = 0.001f;

typedef struct {
  HwLossyEncoder* encoder;
  HwFilterMoments moments[kMostRows][3];
  double products[kMostRows], squares[kMostRows];
} Fitting;

// Only every so many rows of superblocks are looked at.
static int ApartOf(const HwLossyEncoder* encoder) {
  const int rows = encoder->frame.rows;
  return HwMax((rows + kMostRows - 1) / kMostRows,
               HwMin(encoder->effort.fitted_rows, rows));
}

static int RowCount(const HwLossyEncoder* encoder) {
  return encoder->frame.rows / ApartOf(encoder);
}

static int RowOf(const HwLossyEncoder* encoder, int index) {
  return index * ApartOf(encoder) + ApartOf(encoder) / 2;
}

static int StripTop(const HwLossyEncoder* encoder, int index) {
  return HwMin(kSide * RowOf(encoder, index) + 4 + index % 4 * 8,
               (encoder->frame.job->header.height - 1) & -kStripRows);
}

static int FilteredPlanes(const HwFrame* frame) {
  return frame->parameters.is_filtered[kChroma] ? 2 * frame->groups - 1 : 1;
}

static void GatherRow(void* context, int index, int worker) {
  (void)worker;
  Fitting* fitting = context;
  HwLossyEncoder* encoder = fitting->encoder;
  for (int p = 0; p < FilteredPlanes(&encoder->frame); ++p) {
    const int side = HwSuperblockSide(&encoder->frame, p > 0),
              top = side * RowOf(encoder, index);
    HwBand band;
    void* memory =
        HwOpenBand(&encoder->frame, p, (HwLines){top, top + side}, &band);
    if (!memory) {
      HwFail(&encoder->frame, HW_OUT_OF_MEMORY);
      return;
    }
    const HwPlane source = encoder->source.planes[p];
    // For the eye, luma forgoes the smoothing that PSNR would want.
    encoder->kernels->gather_moments(
        &band, (HwPlane){HwSampleAt(source, 0, top), source.stride},
        p ? 0 : HwPerceptualShare(&encoder->frame.job->header),
        &fitting->moments[index][p]);
    HwFreeAligned(memory);
  }
}

static float ChangeBits(int change) {
  return change ? 2 * HwLog2(abs(change) + 1) + 2 : 1;
}

// `sums` are in bits, for changes of one unit. Leaves zeros if nothing repays.
static void SolveChanges(double sums[kChangeCount][kChangeCount + 1],
                         int8_t* changes) {
  double ideal[kChangeCount] = {0}, cost = 0;
  for (int sweep = 0; sweep < kDescentSweeps + 3; ++sweep) {
    for (int i = 0; i < kChangeCount; ++i) {
      const double curvature = sums[i][i] + 0.05;
      double pull = sums[i][kChangeCount];
      for (int j = 0; j < kChangeCount; ++j)
        pull -= j == i ? 0 : sums[i][j] * ideal[j];
      ideal[i] = fmax(fmin(pull / curvature, kMostChange), -kMostChange);
      if (sweep < kDescentSweeps) continue;
      ideal[i] = rint(ideal[i]);
      if (ideal[i] * (2 * pull - ideal[i] * curvature) <
          ChangeBits(ideal[i]) - 1)
        ideal[i] = 0;
    }
  }
  for (int i = 0; i < kChangeCount; ++i) {
    cost += ChangeBits(ideal[i]) - 2 * ideal[i] * sums[i][kChangeCount];
    for (int j = 0; j < kChangeCount; ++j)
      cost += ideal[i] * sums[i][j] * ideal[j];
  }
  for (int i = 0; i < kChangeCount; ++i) changes[i] = cost < 0 ? ideal[i] : 0;
}

static void FitChanges(Fitting* fitting) {
  HwFrame* frame = &fitting->encoder->frame;
  const int count = RowCount(fitting->encoder);
  HwRunTasks(frame->job, count, GatherRow, fitting);
  if (HwFrameStatus(frame) != HW_OK) return;
  const double unit = (double)kChangeUnit / (1 << kFilterBits),
               bits = kHwBitsPerError * kTrust * frame->rows / count;
  for (int p = 0; p < FilteredPlanes(frame); ++p) {
    for (int a = 0; a < kActivities; ++a) {
      double sums[kChangeCount][kChangeCount + 1] = {{0}};
      for (int n = 0; n < count; ++n) {
        for (int i = 0; i < kChangeCount; ++i) {
          for (int j = 0; j <= kChangeCount; ++j) {
            sums[i][j] += fitting->moments[n][p].sums[a][i][j] * bits * unit *
                          (j < kChangeCount ? unit : 1);
          }
        }
      }
      SolveChanges(sums, (int8_t*)frame->parameters.changes[p][a]);
    }
  }
  HwPrepareFilters(frame);
}

// Renders a few lines without and with luma's detail in chroma.
static void CompareStrengths(void* context, int index, int worker) {
  (void)worker;
  Fitting* fitting = context;
  HwFrame* frame = &fitting->encoder->frame;
  const HwPixels* pixels = fitting->encoder->pixels;
  const int top = StripTop(fitting->encoder, index);
  const int rows = HwMin(kStripRows, frame->job->header.height - top);
  const size_t length = 4 * (size_t)pixels->width;
  uint16_t* rendered = malloc(2 * kStripRows * length * sizeof(*rendered));
  int ok = rendered != NULL;
  for (int i = 0; i < 2 && ok; ++i) {
    ok = HwRender(frame, (HwLines){top, top + kStripRows}, 16, i * kStrengthOne,
                  &(HwCanvas){rendered + i * kStripRows * length,
                              length * sizeof(*rendered)});
  }
  int64_t product = 0, square = 0;
  for (int y = 0; ok && y < rows; ++y) {
    const uint16_t *without = rendered + y * length,
                   *with = without + kStripRows * length;
    const void* row = HwRowOf(pixels, top + y);
    for (int x = 0; x < pixels->width; ++x) {
      for (int c = 0; c < 3; ++c) {
        const int wanted = HwDeepSample(pixels, row, x, c);
        const int64_t change = with[4 * x + c] - without[4 * x + c];
        product += change * (wanted - without[4 * x + c]);
        square += change * change;
      }
    }
  }
  fitting->products[index] = product, fitting->squares[index] = square;
  if (!ok) HwFail(frame, HW_OUT_OF_MEMORY);
  free(rendered);
}

static void FitStrength(Fitting* fitting) {
  HwFrame* frame = &fitting->encoder->frame;
  const int count = RowCount(fitting->encoder);
  HwRunTasks(frame->job, count, CompareStrengths, fitting);
  double product = 0, square = 1;
  for (int n = 0; n < count; ++n)
    product += fitting->products[n], square += fitting->squares[n];
  // In bits for each pixel. The sums are of three channels of 16 bits.
  const double step = frame->steps[0][kMiddleLevel] * 257 / kLevel,
               samples = 3.0 * count * kStripRows * frame->job->header.width,
               gain = kHwBitsPerError * product * product / square /
                      (step * step * samples);
  if (gain < fitting->encoder->block_toll * kLeastFollowingGain) return;
  frame->parameters.strength =
      fmax(fmin(kStrengthOne * product / square + 0.5, kMostStrength), 0);
}

HwStatus HwFitOutput(HwLossyEncoder* encoder) {
  Fitting* fitting = malloc(sizeof(*fitting));
  if (!fitting) return HW_OUT_OF_MEMORY;
  HwFrame* frame = &encoder->frame;
  fitting->encoder = encoder;
  HwPrepareFilters(frame);
  if (frame->parameters.is_filtered[kLuma] &&
      HwUses(encoder, HW_TOOL_FITTED_FILTER))
    FitChanges(fitting);
  if (frame->shifts[kChroma] && HwLearns(frame) && !HwIsMoving(frame) &&
      HwUses(encoder, HW_TOOL_GUIDED_CHROMA))
    FitStrength(fitting);
  free(fitting);
  return HwFrameStatus(frame);
}
