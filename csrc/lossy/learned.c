// The learned mode. Decoded places whose surroundings are like the block's own
// predict it, and what that prediction would leave of each of them gives the
// hybrid basis its examples.

#include "learner/matrix.h"
#include "lossy/block.h"

// How far, in the least distance's square, weights take to fall by e.
static const float kPredictionSpread = 0.8f;
static const float kCovarianceSpread = 2.0f;
// Quantisation alone puts this share of a step's square between like places.
static const float kNoiseShare = 0.03f;

void HwFindMatches(const HwWalk* walk, const HwSite* site, HwMatches* matches) {
  const HwArea* area = &site->area;
  const HwPlane luma = walk->frame->planes[0];
  HwWindow window = {.block = HwSampleAt(luma, area->x, area->y),
                     .stride = luma.stride,
                     .width = area->width,
                     .height = area->height,
                     .top = HwMax(-kMatchReach, kLines - area->y),
                     .first = HwMax(kMatchReach + kLines - area->x, 0)};
  for (int dy = window.top; dy <= kMatchReachDown; ++dy) {
    const int decoded =
        HwDecodedWidth(walk, kLuma, area->y + dy + area->height - 1);
    const int end = HwMin(decoded - area->width - area->x + kMatchReach + 1,
                          2 * kMatchReach);
    if (end <= window.first) break;
    window.ends[window.rows++] = end;
  }
  int32_t sums[kMaxMatches];
  matches->count = walk->frame->kernels->match(&window, matches->patches, sums);
  const float samples = HwTemplateLength(area->width, area->height);
  for (int m = 0; m < matches->count; ++m)
    matches->distances[m] = (sums[m] << kDistanceShift) / samples;
}

// Weights that fall about exponentially with the squared distance, and sum
// to 1.
static void Weigh(const HwWalk* walk, const HwSite* site,
                  const HwMatches* matches, float spread, float* weights) {
  const float step = walk->frame->steps[0][site->level];
  float least = INFINITY;
  for (int m = 0; m < matches->count; ++m)
    least = matches->distances[m] < least ? matches->distances[m] : least;
  least *= least;
  const float rate = 1 / (8 * spread * (least + kNoiseShare * (step * step)));
  for (int m = 0; m < matches->count; ++m) {
    const float distance = matches->distances[m];
    float weight = 1 / (1 + rate * (distance * distance - least));
    weight = weight < 0x1p-4f ? 0x1p-4f : weight;  // Keeps clear of subnormals.
    weight *= weight;
    weight *= weight;
    weights[m] = weight * weight;
  }
  float total = 0;
  for (int m = 0; m < matches->count; ++m) total += weights[m];
  for (int m = 0; m < matches->count; ++m) weights[m] /= total;
}

void HwPredictLearned(const HwWalk* walk, const HwSite* site,
                      const HwMatches* matches, HwBase* base) {
  const HwArea* area = &site->area;
  float weights[kMaxMatches];
  Weigh(walk, site, matches, kPredictionSpread, weights);
  // The kernel ends each row of the mean patch at column 32.
  HW_ALIGNED int16_t mean[(kMaxLearnedSide + kLines + 1) * kSide];
  walk->frame->kernels->blend(
      matches->patches, weights, matches->count, walk->frame->planes[0].stride,
      area->width + kLines, area->height + kLines, mean);
  const int16_t* block = mean + (kLines + 1) * kSide - area->width;
  const HwSurroundings bare = {.samples = block,
                               .stride = kSide,
                               .width = area->width,
                               .height = area->height,
                               .has_left = 1,
                               .has_top = 1};
  HwBoundary boundary;
  walk->frame->kernels->gather(&bare, &boundary);
  HwStartBase(site, 0, base);
  HwFollow(walk, site, 1, block, kSide, &boundary, base);
  memset(base->boundaries[0] + HwTemplateLength(area->width, area->height), 0,
         2 * HwOverhang(area->width, area->height) * sizeof(int16_t));
  if (site->tall) HwTransposeBoundary(walk, site, base);
}

void HwMimicMatches(const HwWalk* walk, const HwSite* site,
                    const HwMatches* matches, HwExamples* examples) {
  const HwFrame* frame = walk->frame;
  frame->kernels->mimic(frame->model->families[site->family].mimics[site->tall],
                        matches->patches, matches->count,
                        frame->planes[0].stride, site->area.width + kLines,
                        site->area.height + kLines, examples->residuals);
  const HwGraph* graph = HwViewOf(frame->model, site, kLearned, 0).graph;
  const float* weights = frame->weights[kLuma].leading[graph->number];
  const float step = frame->steps[0][site->level];
  for (int m = 0; m < matches->count; ++m) {
    for (int i = 0; i < 16; ++i)
      examples->residuals[16 * m + i] /= weights[i] * step;
  }
  examples->count = matches->count, examples->size = 16;
}

void HwCentreMatches(const HwWalk* walk, const HwSite* site,
                     const HwMatches* matches, HwExamples* examples) {
  float weights[kMaxMatches], mean[16];
  Weigh(walk, site, matches, kPredictionSpread, weights);
  HwCombineRows(examples->residuals, weights, matches->count, mean);
  for (int m = 0; m < matches->count; ++m) {
    for (int i = 0; i < 16; ++i) examples->residuals[16 * m + i] -= mean[i];
  }
  Weigh(walk, site, matches, kCovarianceSpread, examples->weights);
}
