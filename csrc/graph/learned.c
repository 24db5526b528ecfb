// The learned mode. Decoded places whose surroundings are like the block's own
// predict it, and what that prediction would leave of each of them gives the
// paper's learner its covariance. hybridwebp/engine/matches.py states the steps
// from the matches on, operation for operation.

#include "graph/block.h"
#include "learner/learner.h"
#include "learner/matrix.h"

// How far, in the least distance's square, weights take to fall by e.
static const float kPredictionSpread = 0.8f;
static const float kCovarianceSpread = 2.0f;
// Quantisation alone puts this share of a step's square between like places.
static const float kNoiseShare = 0.03f;
static const float kLeastEnergy = 3.0f;  // In squared steps.
static const float kPriorShare = 0.03f;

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
  matches->has_basis = 0;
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
  walk->frame->kernels->gather(&bare, 0, &boundary, NULL);
  HwStartBase(site, 0, base);
  HwFollow(walk, site, 1, block, kSide, &boundary, base);
  memset(base->boundaries[0] + HwTemplateLength(area->width, area->height), 0,
         2 * HwOverhang(area->width, area->height) * sizeof(int16_t));
  if (site->tall) HwTransposeBoundary(walk, site, base);
}

static void Covariance(const HwWalk* walk, const HwSite* site,
                       const HwMatches* matches, float coefficients[][16],
                       float* covariance) {
  const float step = walk->frame->steps[0][site->level];
  float weights[kMaxMatches], mean[16];
  Weigh(walk, site, matches, kPredictionSpread, weights);
  HwCombineRows(coefficients[0], weights, matches->count, mean);
  Weigh(walk, site, matches, kCovarianceSpread, weights);
  for (int m = 0; m < matches->count; ++m) {
    float* residual = coefficients[m];
    for (int i = 0; i < 16; ++i) residual[i] -= mean[i];
    // Bits grow with the logarithm of energy, so a loud match counts no more.
    const float scale = sqrtf(weights[m] / (HwDot(residual, residual) +
                                            kLeastEnergy * (step * step)));
    for (int i = 0; i < 16; ++i) residual[i] *= scale;
  }
  walk->frame->kernels->scatter(coefficients, matches->count, covariance);
  const float prior = kPriorShare * HwTrace(covariance);
  for (int i = 0; i < 16; ++i) covariance[17 * i] += prior / (i + 1);
}

static int AskEngine(const HwWalk* walk, const HwSite* site, HwMatches* matches,
                     const float* coefficients) {
  const HwJob* job = walk->frame->job;
  const HwEngineRequest request = {.x = site->area.x,
                                   .y = site->area.y,
                                   .coefficients = coefficients,
                                   .distances = matches->distances,
                                   .matches = matches->count,
                                   .step = walk->frame->steps[0][site->level]};
  return HwFrameStatus(walk->frame) == HW_OK &&
         job->engine(job->engine_state, &request, matches->basis);
}

void HwLearnRotation(const HwWalk* walk, const HwSite* site,
                     HwMatches* matches) {
  static const uint8_t kInOrder[16] = {0, 1, 2,  3,  4,  5,  6,  7,
                                       8, 9, 10, 11, 12, 13, 14, 15};
  if (matches->has_basis) return;
  const HwFrame* frame = walk->frame;
  const HwJob* job = frame->job;
  HW_ALIGNED float coefficients[kMaxMatches][16], covariance[256],
      identity[256];
  frame->kernels->mimic(frame->model->families[site->family].mimics[site->tall],
                        matches->patches, matches->count,
                        frame->planes[0].stride, site->area.width + kLines,
                        site->area.height + kLines, coefficients);
  HwSetIdentity(identity);
  if (!job->engine) {
    Covariance(walk, site, matches, coefficients, covariance);
    const HwLearner learner = {.K = job->header.K,
                               .plain_kernels = job->plain_kernels};
    HwLearnBasis(&learner, covariance, identity, matches->basis);
  } else if (!AskEngine(walk, site, matches, coefficients[0])) {
    HwFail(walk->frame, HW_ENGINE_FAILED);
    HwSetIdentity(matches->basis);
  }
  HwRoundBasis(matches->basis, kInOrder, &matches->transform);
  matches->has_basis = 1;
}
