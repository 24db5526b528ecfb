// What `quality`, `method` and `tune` mean, and each block's share of the bits.

#include <math.h>

#include "graph/encoder/encoder.h"

enum { kLevelsPerOctave = 4 };

HwEffort HwEffortOf(int method) {
  static const HwEffort kEfforts[] = {
      {2, 2, 1, 0, 0, 30, INFINITY, 0, 0, 1, 1},
      {2, 2, 1, 0, 0, 30, INFINITY, 0, 0, 1, 1},
      {2, 2, 1, 0, 0, 30, INFINITY, 0, 0, 1, 1},
      {32, 6, 1, 3, 2, 12, 10, 9, 0, 4, 1},
      {8, 4, 2, 1.5f, 2, 14, 40, 2.5f, 2, 2, 1},
      {16, 6, 2, 2.5f, 3, 10, 10, 5, 0, 3, 1},
      {32, 7, 4, 3.5f, 4, 8, 8, 7, 0, 4, 1},
  };
  HwEffort e = kEfforts[method];
  return (HwEffort){e.modes,         e.mode_odds,       e.finalists,
                    e.split_odds,    e.halvings,        e.least_split,
                    e.least_learned, e.learned_odds,    e.learned_toll,
                    e.links,         method < 3 ? 3 : 1};
}

// Up to 90, the points give cwebp's mean SSIMULACRA2 on the training set.
float HwLumaStep(const HwHeader* header) {
  static const struct {
    float quality, step;
  } kPoints[] = {{0, 58},     {2, 38},    {10, 27},   {25, 18.6f},
                 {50, 12.6f}, {75, 9.1f}, {90, 4.5f}, {100, 0.7f}};
  const float quality = header->quality / 100.0f;
  int i = 1;
  while (kPoints[i].quality < quality) ++i;
  const float share = (quality - kPoints[i - 1].quality) /
                      (kPoints[i].quality - kPoints[i - 1].quality);
  return kLevel * (kPoints[i - 1].step +
                   share * (kPoints[i].step - kPoints[i - 1].step));
}

void HwChooseParameters(HwEncoder* encoder) {
  HwFrame* frame = &encoder->frame;
  const int perceptual = frame->job->header.tune == HW_TUNE_PERCEPTUAL;
  const int drawn =
      HwUses(encoder, HW_TOOL_COPIES) && HwDrawnShare(encoder) > 0.1f;
  const float step = HwLumaStep(&frame->job->header) * (1 << kStepBits);
  const float chroma = step * (frame->shifts[kChroma] ? 0.62f : 1.22f);
  frame->parameters = (HwParameters){
      .lanes = drawn ? 1 : HwClamp(frame->rows / 4, 1, kMaxLanes),
      .adaptation = drawn ? 5 : 7,
      .has_levels = perceptual && HwUses(encoder, HW_TOOL_ADAPTIVE_STEPS),
      .is_filtered = HwUses(encoder, HW_TOOL_FILTER) && step >= 8 << kStepBits,
      .steps = {step, chroma * (perceptual ? 1 : 1),
                chroma * (perceptual ? 1 : 1)}};
  const float knots[2][4] = {{1.0f, 1.1f, 1.2f, 1.3f},
                             {1.0f, 1.1f, 1.2f, 1.3f}};
  for (int i = 0; i < 8; ++i)
    frame->parameters.knots[i / 4][i % 4] =
        kKnotOne * (perceptual ? knots[i / 4][i % 4]
                    : i < 4    ? 1
                               : 1 + 0 * (i - 4)) +
        0.5f;
}

// How much an error matters in an 8x8 square: most where little hides it.
static float Sensitivity(HwPlane luma, int left, int top) {
  const float masking = 27 * kLevel * kLevel;
  float total = 0;
  for (int cell = 0; cell < 4; ++cell) {
    int sum = 0, squares = 0;
    for (int y = 0; y < 4; ++y) {
      const int16_t* row =
          HwSampleAt(luma, left + cell % 2 * 4, top + cell / 2 * 4 + y);
      for (int x = 0; x < 4; ++x) sum += row[x], squares += row[x] * row[x];
    }
    total += masking / (masking + (16.0 * squares - (double)sum * sum) / 256);
  }
  return total / 4;
}

void HwWeighSuperblock(HwSearch* search) {
  const HwEncoder* encoder = search->encoder;
  const HwWalk* walk = &search->walk;
  for (int i = 0; i < 16; ++i) {
    const int x = 4 * walk->column + i % 4, y = 4 * walk->row + i / 4;
    float weight = 1;
    if (encoder->frame.parameters.has_levels) {
      weight = (1 + 3 * Sensitivity(encoder->source.planes[0], 8 * x, 8 * y)) /
               (1 + 3 / 2);
    }
    if (encoder->source.hidden &&
        encoder->source.hidden[(size_t)y * 4 * encoder->frame.columns + x])
      weight /= 64;
    search->weights[kLuma][i / 4][i % 4] =
        search->weights[kChroma][i / 4][i % 4] = weight;
  }
}

static float MeanWeight(const HwSearch* search, const HwArea* area) {
  const int shift = 3 - search->walk.frame->shifts[area->group];
  const int left = area->x >> shift & 3,
            columns = HwMax(area->width >> shift, 1);
  const int top = area->y >> shift & 3, rows = HwMax(area->height >> shift, 1);
  float sum = 0;
  for (int y = top; y < top + rows; ++y) {
    for (int x = left; x < left + columns; ++x)
      sum += search->weights[area->group][y][x];
  }
  return sum / (rows * columns);
}

int HwChooseLevel(HwSearch* search, const HwArea* area, int expected) {
  if (!search->walk.frame->parameters.has_levels) return kMiddleLevel;
  const float wanted =
      kMiddleLevel - kLevelsPerOctave / 2.0f * log2f(MeanWeight(search, area));
  const float miss_price = 2 * area->width * area->height / 256;
  int best = 0;
  float best_price = INFINITY;
  for (int level = 0; level < kStepLevels; ++level) {
    if ((level - wanted) * (level - expected) > 1) continue;
    HwCodeLevel(kPrice, &search->coder, area->width < kSide, expected, level);
    const float price =
        HwTakePrice(search) + miss_price * (level - wanted) * (level - wanted);
    if (price < best_price) best = level, best_price = price;
  }
  return best;
}

float HwSlopeOf(const HwSearch* search, const HwSite* site, int plane) {
  const float* steps = search->walk.frame->steps[site->area.group + plane];
  const float ratio = steps[site->level] / steps[kMiddleLevel];
  return (site->area.group ? 2.8f : 2.8f) * ratio * ratio *
         MeanWeight(search, &site->area);
}
