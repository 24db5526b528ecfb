// Measures the noise that coding has taken from luma, in squares that came out
// flat. Elsewhere, what was lost is mostly detail.

#include "lossy/grain.h"

#include <math.h>

#include "lossy/encoder/encoder.h"

enum { kSquare = 8, kMostRows = 48, kLeastSquares = 12 };
// Deviations are counted in steps of this many units, up to 16 levels.
enum { kBinWidth = 2, kBins = 256 };
// In steps: the most deviation from a plane that is still flat.
static const float kFlatness = 0.25f;
// Lost texture passes for noise too, and grain on a clean sky is worse than
// none on a lawn. So this share of the squares sets the strength, not half.
static const float kQuantile = 0.35f;
// Of neighbours: what taking out a plane, and rounding down, would lose.
static const float kHiddenLikeness = 0.12f;

// Of what a square leaves of its best plane.
typedef struct {
  float mean, variance;
  float covariance;  // Of neighbours.
} Texture;

typedef struct {
  int counts[kGrainKnots][kBins];  // By brightness, and by lost deviation.
  double variance, covariance;     // What was lost, as shares of the source's.
} Losses;

static Texture TextureOf(HwPlane plane, int left, int top) {
  enum { kCount = kSquare * kSquare, kPlaneTerms = 3 };
  const float middle = (kSquare - 1) / 2.0f,
              moment = kCount * (kCount - 1) / 12.0f;
  float rest[kSquare][kSquare], mean = 0, across = 0, down = 0;
  for (int i = 0; i < kCount; ++i) {
    const int x = i % kSquare, y = i / kSquare;
    const float sample = rest[y][x] = *HwSampleAt(plane, left + x, top + y);
    mean += sample, across += sample * (x - middle),
        down += sample * (y - middle);
  }
  mean /= kCount, across /= moment, down /= moment;
  float squares = 0, products = 0;
  for (int i = 0; i < kCount; ++i) {
    const int x = i % kSquare, y = i / kSquare;
    const float own = rest[y][x] -=
        mean + across * (x - middle) + down * (y - middle);
    squares += own * own;
    products += own * ((x ? rest[y][x - 1] : 0) + (y ? rest[y - 1][x] : 0));
  }
  return (Texture){mean, squares / (kCount - kPlaneTerms),
                   products / (2 * (kCount - kSquare))};
}

static void AddRow(const HwLossyEncoder* encoder, int top, HwPlane decoded,
                   Losses* losses) {
  const HwFrame* frame = &encoder->frame;
  const HwHeader* header = &frame->job->header;
  const uint8_t* hidden = encoder->source.hidden;
  const float flat = kFlatness * frame->steps[0][kMiddleLevel];
  for (int y = top; y + kSquare <= HwMin(top + kSide, header->height);
       y += kSquare) {
    for (int x = 0; x + kSquare <= header->width; x += kSquare) {
      if (hidden &&
          hidden[(y / kSquare * kSide * frame->columns + x) / kSquare])
        continue;
      const Texture kept = TextureOf(decoded, x, y - top);
      if (kept.variance > flat * flat) continue;
      const Texture source = TextureOf(encoder->source.planes[0], x, y);
      const float lost = source.variance - kept.variance;
      const int knot = kept.mean / kGrainKnotsApart + 0.5f;
      ++losses->counts[knot]
                      [HwMin(sqrtf(HwPositive(lost)) / kBinWidth, kBins - 1)];
      if (lost <= 0) continue;
      losses->variance += lost / source.variance;
      losses->covariance +=
          (source.covariance - kept.covariance) / source.variance;
    }
  }
}

// What spreading multiplies the deviation by.
static float GainOf(int coarseness) {
  const float spread = (float)HwGrainSpread(coarseness) / kGrainCentre;
  return 1 + 2 * spread * spread;
}

static int CoarsenessOf(const Losses* losses) {
  if (losses->variance == 0) return 0;
  const float likeness =
      losses->covariance / losses->variance + kHiddenLikeness;
  int coarseness = kMostCoarseness;
  while (coarseness > 0 && 2 * HwGrainSpread(coarseness) >
                               kGrainCentre * GainOf(coarseness) * likeness)
    --coarseness;
  return coarseness;
}

// -1 if there are too few squares to tell.
static int DeviationOf(const int counts[kBins]) {
  int total = 0, bin = 0;
  for (int i = 0; i < kBins; ++i) total += counts[i];
  if (total < kLeastSquares) return -1;
  for (int seen = counts[0]; seen < kQuantile * total;) seen += counts[++bin];
  return kBinWidth * bin;
}

static HwGrain GrainOf(const Losses* losses) {
  HwGrain grain = {.coarseness = CoarsenessOf(losses)};
  const float unit =
      kHwWhiteDeviation * GainOf(grain.coarseness) / kGrainStrengthOne;
  for (int k = 0; k < kGrainKnots; ++k) {
    // A brightness that is seldom flat takes after the nearest that is.
    int deviation = -1;
    for (int i = 0; deviation < 0 && i < 2 * kGrainKnots; ++i) {
      const int near =
          HwClamp(k + (i % 2 ? -1 : 1) * ((i + 1) / 2), 0, kGrainKnots - 1);
      deviation = DeviationOf(losses->counts[near]);
    }
    grain.strengths[k] = HwClamp(deviation / unit + 0.5f, 0, UINT8_MAX);
  }
  return grain;
}

HwStatus HwMeasureGrain(HwLossyEncoder* encoder) {
  HwFrame* frame = &encoder->frame;
  const int width = kSide * frame->columns;
  const HwPlane decoded = {malloc(kSide * width * sizeof(int16_t)), width};
  if (!decoded.samples) return HW_OUT_OF_MEMORY;
  Losses losses = {0};
  const int apart = (frame->rows + kMostRows - 1) / kMostRows;
  int ok = 1;
  for (int row = apart / 2; ok && row < frame->rows; row += apart) {
    const HwLines lines = {kSide * row, kSide * (row + 1)};
    ok = HwFinishLines(frame, 0, lines, decoded);
    if (ok) AddRow(encoder, lines.top, decoded, &losses);
  }
  free(decoded.samples);
  frame->parameters.grain = GrainOf(&losses);
  return ok ? HW_OK : HW_OUT_OF_MEMORY;
}
