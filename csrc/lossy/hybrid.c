// The paper's hybrid basis: K vectors from the block's graph, and the others
// from the covariance of residuals that should be like the block's own.
// hybridwebp/engine/examples.py states these steps, operation for operation.

#include "learner/learner.h"
#include "learner/matrix.h"
#include "lossy/block.h"

// In squared steps. A fainter residual is mostly noise, and counts for less.
static const float kLeastEnergy = 5.0f;
// The graph's own falling variances, against the residuals' total of at most 1.
static const float kPrior = 0.1f;
// Keeps a lone example from being 0, or in the span of the other axes.
static const float kNudge = 0x1p-9f;

// Chroma's one example is what its own graph would leave of the guide.
static void MimicGuide(const HwWalk* walk, const HwSite* site, int mode,
                       HwExamples* examples) {
  const HwFrame* frame = walk->frame;
  const HwView view = HwViewOf(frame->model, site, mode, 0);
  HwBase base;
  HwStartBase(site, kGuideBoundary, &base);
  if (view.transposed) HwTransposeBoundary(walk, site, &base);
  const HwBlockTransform transform = HwTransformOf(frame, site, view, &base);
  frame->kernels->project(
      &transform, HwSampleAt(frame->planes[kGuide], site->area.x, site->area.y),
      frame->planes[kGuide].stride, frame->steps[1][site->level],
      examples->residuals);
  examples->weights[0] = 1;
  examples->count = 1, examples->size = view.graph->leading;
}

// Bits grow with the logarithm of energy, so a loud example counts no more.
static void Normalise(HwExamples* examples) {
  for (int m = 0; m < examples->count; ++m) {
    float* residual = examples->residuals + m * examples->size;
    float energy = 0;
    for (int i = 0; i < examples->size; i += 16)
      energy += HwDot(residual + i, residual + i);
    const float scale = sqrtf(examples->weights[m] / (energy + kLeastEnergy));
    for (int i = 0; i < examples->size; ++i) residual[i] *= scale;
  }
}

static void Learn(const HwFrame* frame, HwExamples* examples, HwBasis* basis) {
  const int K = frame->job->header.K;
  if (examples->count == 1) {
    // Its covariance has one eigenvector that matters: the example itself.
    float* last = examples->residuals + examples->size - 1;
    *last += *last < 0 ? -kNudge : kNudge;
    frame->kernels->insert(examples->residuals, K, basis);
    return;
  }
  HW_ALIGNED float covariance[256];
  frame->kernels->scatter(examples->residuals, examples->count, covariance);
  for (int i = 0; i < 16; ++i) covariance[17 * i] += kPrior / (i + 1);
  HwLearnRotation(frame->job->plain_kernels, K, covariance, basis->vectors);
}

static void AskEngine(HwFrame* frame, const HwSite* site,
                      const float* distances, const HwExamples* examples,
                      HwBasis* basis) {
  const HwJob* job = frame->job;
  const int shift = frame->shifts[site->area.group];
  const HwEngineRequest request = {.x = site->area.x << shift,
                                   .y = site->area.y << shift,
                                   .coefficients = examples->residuals,
                                   .distances = distances,
                                   .examples = examples->count,
                                   .size = examples->size,
                                   .step = frame->steps[0][site->level]};
  if (HwFrameStatus(frame) == HW_OK &&
      job->engine(job->engine_state, &request, basis->vectors))
    return;
  HwFail(frame, HW_ENGINE_FAILED);
  memset(basis->vectors, 0, sizeof(basis->vectors));
}

void HwLearnHybridBasis(const HwWalk* walk, const HwSite* site, int mode,
                        const HwMatches* matches, int count, HwBasis* basis) {
  const int has_matches = mode == kLearned;
  HwExamples examples;
  if (has_matches) {
    HwMimicMatches(walk, site, matches, &examples);
  } else {
    MimicGuide(walk, site, mode, &examples);
  }
  basis->size = examples.size, basis->needed = HwMin(count, examples.size);
  if (walk->frame->job->engine) {
    AskEngine(walk->frame, site, has_matches ? matches->distances : NULL,
              &examples, basis);
    return;
  }
  if (has_matches) HwCentreMatches(walk, site, matches, &examples);
  Normalise(&examples);
  Learn(walk->frame, &examples, basis);
}
