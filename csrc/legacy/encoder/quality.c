// What `quality` and `method` mean, and each macroblock's share of the bits.

#include <math.h>

#include "legacy/encoder/encoder.h"

enum { kMiddleLevel = 4, kLevelsPerOctave = 4 };

// All tuned on the training set, for RGB PSNR and SSIMULACRA2 together.
static const float kBitsPerError = 2.8f;
static const float kChromaStep = 0.7f;     // Relative to luma's.
static const float kMaskingVariance = 20;  // Hides half of an error.
static const float kFlatGain = 3;        // The extra weight of unhidden error.
static const float kLevelMissPrice = 4;  // In bits, for a miss of one level.
static const float kTextSensitivity =
    0.85f;                              // A drawn area above this is flat.
static const float kTextLevels = 1.5f;  // How much coarser text is coded.
static const float kFlatColourWeight = 4;
enum { kSyntheticPairs = 140 };  // Of a macroblock's 480.

HwEffort HwLegacyEffortOf(int method) {
  static const HwEffort kEfforts[] = {
      // modes, finalists, links, learned, least_split
      {{4, 4, 3, 2}, {1, 1, 1, 1}, 1, 0, {0, 100, 60}},
      {{6, 6, 4, 3}, {1, 1, 1, 1}, 1, 0, {0, 50, 40}},
      {{8, 8, 6, 4}, {1, 2, 2, 1}, 1, 0, {0, 40, 30}},
      {{10, 10, 7, 4}, {2, 2, 2, 2}, 1, 1, {0, 40, 30}},
      {{14, 16, 10, 6}, {2, 2, 2, 2}, 2, 1, {0, 28, 28}},
      {{32, 32, 16, 8}, {3, 3, 3, 3}, 2, 1, {0, 20, 20}},
      {{32, 32, 16, 8}, {8, 8, 8, 8}, 4, 1, {0, 10, 10}},
  };
  return kEfforts[method];
}

// Luma's step. Up to 90, the points give cwebp's mean SSIMULACRA2 on the
// training set; from there they go on to where 8-bit 4:2:0 sets the limit.
static float StepOf(float quality) {
  static const struct {
    float quality, step;
  } kPoints[] = {{0, 50},     {2, 33},    {10, 23},   {25, 16},
                 {50, 10.8f}, {75, 7.8f}, {90, 3.9f}, {100, 1}};
  int i = 1;
  while (kPoints[i].quality < quality) ++i;
  const float share = (quality - kPoints[i - 1].quality) /
                      (kPoints[i].quality - kPoints[i - 1].quality);
  return kPoints[i - 1].step + share * (kPoints[i].step - kPoints[i - 1].step);
}

// Drawings have runs of equal samples, which a camera's noise never leaves.
static int LooksSynthetic(const HwLegacySource* source, int mb_x, int mb_y) {
  int equal = 0;
  for (int y = 1; y < 16; ++y) {
    const int16_t* row = HwSourceAt(source, 0, 16 * mb_x, 16 * mb_y + y);
    for (int x = 0; x < 16; ++x) equal += row[x] == row[x - source->strides[0]];
    for (int x = 1; x < 16; ++x) equal += row[x] == row[x - 1];
  }
  return equal > kSyntheticPairs;
}

void HwLegacyChooseBaseSteps(HwGraphTile* tile) {
  float step = StepOf(tile->job->header.quality / 100.0f) * (1 << kStepBits);
  if (!tile->has_chroma) step *= 255.0f / 219;  // Grey has the full range.
  tile->base_steps[0] = step;
  tile->base_steps[1] = step * kChromaStep;
}

// How much an error matters here: most where there is little to hide it.
static float Sensitivity(const HwLegacySource* source, int mb_x, int mb_y) {
  float total = 0;
  for (int cell = 0; cell < 16; ++cell) {
    int sum = 0, squares = 0;
    for (int y = 0; y < 4; ++y) {
      const int16_t* row = HwSourceAt(source, 0, 16 * mb_x + cell % 4 * 4,
                                      16 * mb_y + cell / 4 * 4 + y);
      for (int x = 0; x < 4; ++x) {
        sum += row[x];
        squares += row[x] * row[x];
      }
    }
    const float variance =
        (16 * squares - sum * sum) / (float)(256 << 2 * kFineBits);
    total += kMaskingVariance / (kMaskingVariance + variance);
  }
  return total / 16;
}

// Error below half a level is beyond the 8-bit reconstruction. In flat colour
// it would be the same in every block, and be coded in vain again and again.
static void RoundSource(HwLegacySource* source, int mb_x, int mb_y) {
  for (int p = 0; p < (source->grey ? 1 : 3); ++p) {
    const int side = p ? 8 : 16;
    for (int y = 0; y < side; ++y) {
      int16_t* row = HwSourceAt(source, p, side * mb_x, side * mb_y + y);
      for (int x = 0; x < side; ++x) {
        row[x] = (row[x] + (1 << kFineBits) / 2) & -(1 << kFineBits);
      }
    }
  }
}

// The step level that the macroblock would have if levels cost no bits.
static float WantedLevel(const HwGraphEncoder* encoder, float sensitivity) {
  if (!HwUses(encoder, HW_TOOL_ADAPTIVE_STEPS)) return kMiddleLevel;
  const float weight = (1 + kFlatGain * sensitivity) / (1 + kFlatGain / 2);
  // The exact modes make text look better at the same step than cwebp does.
  const int text = encoder->synthetic && sensitivity < kTextSensitivity;
  return kMiddleLevel - kLevelsPerOctave / 2.0f * log2f(weight) +
         text * kTextLevels;
}

void HwLegacyChooseQuantiser(HwGraphEncoder* encoder) {
  HwGraphTile* tile = &encoder->tile;
  encoder->synthetic = LooksSynthetic(encoder->source, tile->mb_x, tile->mb_y);
  if (encoder->synthetic) RoundSource(encoder->source, tile->mb_x, tile->mb_y);
  const float sensitivity =
      Sensitivity(encoder->source, tile->mb_x, tile->mb_y);
  const float wanted = WantedLevel(encoder, sensitivity);
  int best = 0;
  float best_price = INFINITY;
  for (int level = 0; level < kStepLevels; ++level) {
    HwCodeStepLevel(kPrice, &encoder->coder, level);
    const float price = HwTakePrice(encoder) +
                        kLevelMissPrice * (level - wanted) * (level - wanted);
    if (price < best_price) {
      best = level;
      best_price = price;
    }
  }
  HwLegacySetStepLevel(tile, best);
  // The slope makes up for what the level misses.
  encoder->bits_per_error =
      kBitsPerError * exp2f((best - wanted) * 2 / kLevelsPerOctave);
  // An error in one flat colour would be repeated across all of its area.
  if (sensitivity == 1) encoder->bits_per_error *= kFlatColourWeight;
}
