#include "lossy/frame.h"

#include <math.h>

#include "base/checksum.h"
#include "base/memory.h"
#include "lossy/values.h"

// Hands out pieces of one allocation, or with none adds up their sizes.
typedef struct {
  uint8_t* memory;
  uint64_t used;
} Arena;

static void* Take(Arena* arena, uint64_t size) {
  void* piece = arena->memory ? arena->memory + arena->used : NULL;
  arena->used += (size + kCacheLine - 1) / kCacheLine * kCacheLine;
  return piece;
}

static HwPlane TakePlane(Arena* arena, const HwFrame* frame, int group) {
  const int side = HwSuperblockSide(frame, group);
  // An odd number of cache lines keeps a column from crowding a few cache sets.
  const int stride = (side * frame->columns + kMargin + 16 + 31) / 32 * 32 | 32;
  int16_t* memory = Take(
      arena, (uint64_t)2 * stride * (side * frame->rows + 2 * kMarginRows));
  return (HwPlane){memory ? memory + kMarginRows * stride + kMargin : NULL,
                   stride};
}

static void LayOut(Arena* arena, int is_clip, HwFrame* frame) {
  for (int g = 0; g < frame->groups; ++g) {
    frame->cells[g] = Take(arena, sizeof(HwCell) * HwCellCount(frame, g));
    for (int p = g; p <= 2 * g; ++p)
      frame->planes[p] = TakePlane(arena, frame, g);
  }
  frame->planes[kGuide] = frame->shifts[kChroma]
                              ? TakePlane(arena, frame, kChroma)
                              : frame->planes[0];
  if (is_clip)
    frame->motions = Take(arena, sizeof(HwMotion) * HwCellCount(frame, kLuma));
  frame->weights = Take(arena, frame->groups * sizeof(HwWeights));
  frame->progress = Take(arena, frame->rows * sizeof(*frame->progress));
  frame->checksums = Take(arena, frame->rows * sizeof(*frame->checksums));
}

HwStatus HwOpenFrame(const HwJob* job, int is_clip, HwFrame* frame) {
  const HwHeader* header = &job->header;
  *frame = (HwFrame){
      .job = job,
      .model = job->model,
      .kernels = HwGetBlockKernels(job->plain_kernels),
      .groups = header->flags & HW_FLAG_GREY ? 1 : 2,
      .shifts = {0, !(header->flags & (HW_FLAG_GREY | HW_FLAG_FULL_CHROMA))},
      .columns = (header->width + kSide - 1) / kSide,
      .rows = (header->height + kSide - 1) / kSide};
  Arena arena = {0};
  LayOut(&arena, is_clip, frame);
  frame->memory = HwAllocateAligned(arena.used);
  if (!frame->memory) return HW_OUT_OF_MEMORY;
  LayOut(&(Arena){.memory = frame->memory}, is_clip, frame);
  if (is_clip)
    memset(frame->motions, 0, sizeof(HwMotion) * HwCellCount(frame, kLuma));
  memset(frame->progress, 0, frame->rows * sizeof(*frame->progress));
  return HW_OK;
}

void HwCloseFrame(HwFrame* frame) {
  HwFreeAligned(frame->memory);
  HwFreeAligned(frame->streams);
}

// Straight lines between the knots, over the square root of the frequency.
static void FillWeights(const HwModel* model, const int knots[kKnots],
                        HwWeights* weights) {
  float values[kKnots + 1] = {1};
  for (int k = 0; k < kKnots; ++k) values[k + 1] = (float)knots[k] / kKnotOne;
  for (int v = 0; v < kSide; ++v) {
    for (int u = 0; u <= v; ++u) {
      const float along = 0.6f * sqrtf(sqrtf(u * u + v * v));
      const int k = along;
      weights->grid[v * kSide + u] = weights->grid[u * kSide + v] =
          values[k] + (along - k) * (values[k + 1] - values[k]);
    }
  }
  for (int f = 0; f < model->header.families; ++f) {
    const HwFamily* facts = &kHwFamilies[f];
    const int across = kSide / facts->width, down = kSide / facts->height;
    for (int n = 0; n <= model->header.graphs[f]; ++n) {
      const HwGraph* graph = &model->families[f].graphs[n];
      for (int i = 0; i < graph->leading; ++i) {
        const unsigned place = graph->places[0][i];
        weights->leading[graph->number][i] =
            weights
                ->grid[place / kSide * down * kSide + place % kSide * across];
      }
    }
  }
}

void HwApplySteps(HwFrame* frame) {
  // Four levels to the octave, over 256 at the middle one.
  static const int kScales[4] = {64, 76, 91, 108};
  const HwParameters* parameters = &frame->parameters;
  const float unit = 1.0f / (256 << kStepBits << -kLeastCoarsening / 4);
  for (int p = 0; p < 3; ++p) {
    for (int level = 0; level < kStepLevels; ++level) {
      const int at = level + parameters->coarsening - kLeastCoarsening;
      frame->steps[p][level] =
          parameters->steps[p] * kScales[at % 4] * (unit * (1 << at / 4));
    }
  }
}

void HwApplyParameters(HwFrame* frame) {
  HwApplySteps(frame);
  if (HwIsMoving(frame)) return;
  memcpy(frame->turned_bands, kHwBandOf, kArea);
  for (int i = 0; i < kLearnedBands && frame->job->header.K + i < 16; ++i)
    frame->turned_bands[frame->job->header.K + i] = kBands - kLearnedBands + i;
  for (int g = 0; g < frame->groups; ++g)
    FillWeights(frame->model, frame->parameters.knots[g], &frame->weights[g]);
}

void HwChecksumRow(HwFrame* frame, int row) {
  uint64_t state = 0;
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const int side = HwSuperblockSide(frame, p > 0);
    uint32_t sums[8];
    frame->kernels->sum(HwSampleAt(frame->planes[p], 0, side * row),
                        frame->planes[p].stride, side * frame->columns, side,
                        sums);
    for (int i = 0; i < 8; ++i) state = HwMix(state, sums[i]);
  }
  frame->checksums[row] = state;
}

uint32_t HwFrameChecksum(const HwFrame* frame) {
  uint64_t state = 0;
  for (int row = 0; row < frame->rows; ++row)
    state = HwMix(state, frame->checksums[row]);
  return HwFinishChecksum(state);
}

void HwFail(HwFrame* frame, HwStatus status) {
  int ok = HW_OK;
  __atomic_compare_exchange_n(&frame->status, &ok, status, 0, __ATOMIC_RELAXED,
                              __ATOMIC_RELAXED);
}

HwStatus HwFrameStatus(HwFrame* frame) {
  if (HwIsCancelled(frame->job)) HwFail(frame, HW_CANCELLED);
  return __atomic_load_n(&frame->status, __ATOMIC_RELAXED);
}
