// Each block's share of the bits: an error matters most where little hides it.

#include <math.h>

#include "lossy/encoder/encoder.h"

enum { kLevelsPerOctave = 4 };
// In cells: how far a square's surroundings reach, and a superblock's with
// them.
enum { kReach = 4, kSpan = kSide / 4 + 2 * kReach };

// Contrast within cells, between near ones and between far ones. Each has a
// weight, and a variance in 8-bit levels that hides half of an error.
static const float kFineWeight = 3.0f;
static const float kNearWeight = 1.3f;
static const float kFarWeight = 0.4f;
static const float kFineMask = 60.0f;
static const float kNearMask = 45.0f;
static const float kFarMask = 100.0f;
// In 8-bit levels. Coarser steps would wipe out stronger texture, such as
// foliage, so it gets more care as they grow, and the busiest places pay.
static const float kMaskedStep = 9.4f;
static const float kLeastWeight = 0.85f;

// In bits, for a miss of one level over 16x16 samples.
static const float kLevelMissPrice = 2.5f;
static const float kChromaBitsPerError = 3.4f;
// In a still, a large block's errors spread further by prediction. This is for
// each doubling of its area.
static const float kSizeWeight = 0.025f;

static float Exposure(float variance, float mask) {
  return mask / (mask + variance);
}

static float Variance(const float means[kSpan][kSpan], int left, int top,
                      int side) {
  float sums[2] = {0}, squares[2] = {0};
  for (int y = top; y < top + side; ++y) {
    for (int x = left; x < left + side; x += 2) {
      for (int i = 0; i < 2; ++i)
        sums[i] += means[y][x + i],
            squares[i] += means[y][x + i] * means[y][x + i];
    }
  }
  const float mean = (sums[0] + sums[1]) / (side * side);
  return HwPositive((squares[0] + squares[1]) / (side * side) - mean * mean);
}

static float FineVariance(HwPlane luma, int left, int top, float mean) {
  int squares = 0;
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < 4; ++x)
      squares += *HwSampleAt(luma, left + x, top + y) *
                 *HwSampleAt(luma, left + x, top + y);
  }
  return HwPositive(squares / (16.0f * kLevel * kLevel) - mean * mean);
}

static void MeasureCells(const HwSearch* search, float means[kSpan][kSpan]) {
  const HwFrame* frame = search->walk.frame;
  const HwPlane luma = search->encoder->source.planes[0];
  for (int y = 0; y < kSpan; ++y) {
    const int top = HwClamp(kSide * search->walk.row + 4 * (y - kReach), 0,
                            kSide * frame->rows - 4);
    for (int x = 0; x < kSpan; ++x) {
      const int left = HwClamp(kSide * search->walk.column + 4 * (x - kReach),
                               0, kSide * frame->columns - 4);
      // Four sums of four samples, side by side in one word.
      uint64_t sums = 0, row;
      for (int i = 0; i < 4; ++i)
        memcpy(&row, HwSampleAt(luma, left, top + i), sizeof(row)), sums += row;
      sums = (sums & UINT64_C(0xffff0000ffff)) +
             (sums >> 16 & UINT64_C(0xffff0000ffff));
      means[y][x] =
          (int)(uint32_t)(sums + (sums >> 32)) * (1.0f / (16 * kLevel));
    }
  }
}

static float WeighSquare(const HwSearch* search,
                         const float means[kSpan][kSpan], int column, int row) {
  const int x = kReach + 2 * column, y = kReach + 2 * row;
  const int left = kSide * search->walk.column + 8 * column,
            top = kSide * search->walk.row + 8 * row;
  const float coarseness = fmaxf(
      search->walk.frame->steps[0][kMiddleLevel] / (kLevel * kMaskedStep), 1);
  float fine = 0;
  for (int i = 0; i < 4; ++i) {
    const float variance =
        FineVariance(search->encoder->source.planes[0], left + i % 2 * 4,
                     top + i / 2 * 4, means[y + i / 2][x + i % 2]);
    fine += Exposure(variance, kFineMask * coarseness * coarseness) / 4;
  }
  const float near = Exposure(Variance(means, x - 1, y - 1, 4), kNearMask);
  const float far = Exposure(Variance(means, x - 3, y - 3, 8), kFarMask);
  const float weight =
      (1 + kFineWeight * fine + kNearWeight * near + kFarWeight * far) /
      (1 + (kFineWeight + kNearWeight + kFarWeight) / 2);
  return fmaxf(weight, kLeastWeight / coarseness);
}

void HwWeighSuperblock(HwSearch* search) {
  const HwLossyEncoder* encoder = search->encoder;
  const HwWalk* walk = &search->walk;
  const float share = HwPerceptualShare(&encoder->frame.job->header);
  const int adapts = share > 0 && HwUses(encoder, HW_TOOL_ADAPTIVE_STEPS);
  float means[kSpan][kSpan];
  if (adapts) MeasureCells(search, means);
  for (int i = 0; i < 16; ++i) {
    const int x = kSide * walk->column + i % 4 * 8,
              y = kSide * walk->row + i / 4 * 8;
    const float weight =
        adapts ? 1 + share * (WeighSquare(search, means, i % 4, i / 4) - 1) : 1;
    const float shown =
        HwIsHidden(&encoder->frame, &encoder->source, x, y) ? 1.0f / 64 : 1;
    search->weights[i / 4][i % 4] = weight * shown;
    if (!encoder->shot) continue;
    const HwProspect* prospect =
        HwProspectAt(&encoder->frame, encoder->shot, x, y);
    search->prospects[i / 4][i % 4] = prospect->weight;
    search->frozen[i / 4][i % 4] = prospect->is_frozen;
  }
}

static float MeanOf(const HwSearch* search, const float squares[4][4],
                    const HwArea* area) {
  const int shift = 3 - search->walk.frame->shifts[area->group];
  const int left = area->x >> shift & 3,
            columns = HwMax(area->width >> shift, 1);
  const int top = area->y >> shift & 3, rows = HwMax(area->height >> shift, 1);
  float sum = 0;
  for (int y = top; y < top + rows; ++y) {
    for (int x = left; x < left + columns; ++x) sum += squares[y][x];
  }
  return sum / (rows * columns);
}

static float ProspectOf(const HwSearch* search, const HwArea* area) {
  return search->encoder->shot ? MeanOf(search, search->prospects, area) : 1;
}

float HwFrozenShare(const HwSearch* search, const HwArea* area) {
  return HwIsMoving(search->walk.frame) ? MeanOf(search, search->frozen, area)
                                        : 0;
}

int HwChooseLevel(HwSearch* search, const HwArea* area, int expected) {
  if (!search->walk.frame->parameters.has_levels) return kMiddleLevel;
  if (HwFrozenShare(search, area) == 1) return expected;
  const float wanted =
      kMiddleLevel - kLevelsPerOctave / 2.0f *
                         log2f(MeanOf(search, search->weights, area) *
                               ProspectOf(search, area));
  const float miss_price = kLevelMissPrice * area->width * area->height / 256;
  int best = 0;
  float best_price = INFINITY;
  for (int level = 0; level < kStepLevels; ++level) {
    if ((level - wanted) * (level - expected) > 1) continue;
    HwCodeLevel(kPrice, &search->coder, area->width * area->height < kArea,
                expected, level);
    const float price =
        HwTakePrice(search) + miss_price * (level - wanted) * (level - wanted);
    if (price < best_price) best = level, best_price = price;
  }
  return best;
}

float HwSlopeOf(const HwSearch* search, const HwSite* site, int plane) {
  const HwFrame* frame = search->walk.frame;
  const float* steps = frame->steps[site->area.group + plane];
  const float ratio = steps[site->level] / steps[kMiddleLevel],
              weight = MeanOf(search, search->weights, &site->area);
  const int size = HwIsMoving(frame)
                       ? 0
                       : HwLogOfSide(site->area.width * site->area.height) - 7;
  const float slope = ratio * ratio * weight * (1 + kSizeWeight * size) *
                      ProspectOf(search, &site->area);
  if (site->area.group == kChroma) return kChromaBitsPerError * slope;
  // Faint texture, such as skin's, is under a step, and would be dropped whole.
  const float faintness =
      search->walk.drawn || HwIsMoving(frame) ? 1 : fmaxf(weight, 1);
  return kHwBitsPerError * slope * faintness * faintness;
}
