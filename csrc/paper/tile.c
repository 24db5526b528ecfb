#include "paper/tile.h"

#include <stdlib.h>

#include "base/checksum.h"
#include "learner/learner.h"
#include "src/dsp/dsp.h"

enum { kReach = HW_WINDOW - 16 };
// What VP8 predicts from, beyond the top and the left of a frame.
enum { kAboveFrame = 127, kLeftOfFrame = 129 };

// Each model's four 1-D vectors, times 2^23.
static const int32_t kModels[2][4][4] = {
    [HW_MODEL_ADST] = {{1912715, 3594729, 4843165, 5507444},
                       {4843165, 4843165, 0, -4843165},
                       {5507444, -1912715, -4843165, 3594729},
                       {3594729, -5507444, 4843165, -1912715}},
    [HW_MODEL_DCT] = {{4194304, 4194304, 4194304, 4194304},
                      {5480122, 2269941, -2269941, -5480122},
                      {4194304, -4194304, -4194304, 4194304},
                      {2269941, -5480122, 5480122, -2269941}},
};

static const uint8_t kZigzag[16] = {0, 1,  4,  8,  5, 2,  3,  6,
                                    9, 12, 13, 10, 7, 11, 14, 15};

// The neighbours' blocks, as 8 * row + column in the window's 8x8 grid.
static const uint8_t kNearestFirst[HW_MAX_SAMPLES] = {
    29, 30, 43, 51, 28, 31, 35, 59, 27, 21, 22, 42, 50, 20, 23, 34,
    58, 19, 26, 18, 13, 14, 41, 49, 12, 15, 33, 57, 11, 25, 10, 17,
    5,  6,  40, 48, 4,  7,  32, 56, 3,  24, 9,  2,  16, 1,  8,  0};

static void BuildModel(const int32_t vectors[4][4], float* model) {
  for (int k = 0; k < 16; ++k) {
    for (int i = 0; i < 16; ++i) {
      model[16 * k + i] = (vectors[kZigzag[k] / 4][i / 4] * 0x1p-23f) *
                          (vectors[kZigzag[k] % 4][i % 4] * 0x1p-23f);
    }
  }
}

HwStatus HwOpenPaperTile(const HwJob* job, int index, HwPaperTile* tile) {
  const int stride = kReach + ((job->header.width + 15) & ~15);
  const int rows = (HwTileHeight(&job->header, index) + 15) & ~15;
  *tile = (HwPaperTile){.job = job,
                        .kernels = HwGetKernels(job->plain_kernels),
                        .top = HwTileTop(&job->header, index),
                        .memory = calloc(stride, kReach + rows)};
  if (!tile->memory) return HW_OUT_OF_MEMORY;
  tile->luma = (HwLegacyPlane){tile->memory + kReach * stride + kReach, stride};
  memset(HwPixel(tile->luma, 0, -1), kAboveFrame, stride - kReach);
  for (int y = 0; y < rows; ++y) *HwPixel(tile->luma, -1, y) = kLeftOfFrame;
  BuildModel(kModels[job->header.model], tile->model);
  return HW_OK;
}

void HwClosePaperTile(HwPaperTile* tile) { free(tile->memory); }

static void MimicDc4(const uint8_t* block, int stride, int16_t residual[16]) {
  int sum = 4;
  uint8_t pixels[16];
  for (int i = 0; i < 4; ++i) sum += block[i - stride] + block[i * stride - 1];
  HwCopyBlock(block, stride, pixels, 4, 4, 4);
  for (int i = 0; i < 16; ++i) residual[i] = pixels[i] - (sum >> 3);
}

static void NeighbourCovariance(const HwPaperTile* tile, int mb_x, int mb_y,
                                float* covariance) {
  HW_ALIGNED int16_t residuals[HW_MAX_SAMPLES + 1][16];
  HW_ALIGNED int32_t sums[16][16];
  int count = 0;
  for (int n = 0; n < HW_MAX_SAMPLES && count < tile->job->header.samples;
       ++n) {
    const int x = 16 * (mb_x - 1) + 4 * (kNearestFirst[n] % 8);
    const int y = 16 * (mb_y - 1) + 4 * (kNearestFirst[n] / 8);
    if (x < 0 || y < 0) continue;
    MimicDc4(HwPixel(tile->luma, x, y), tile->luma.stride, residuals[count++]);
  }
  memset(residuals[count], 0, sizeof(residuals[count]));
  tile->kernels->gram(residuals, (count + 1) & ~1, sums);
  const float share = 1.0f / HwMax(count, 1);
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j < 16; ++j) covariance[16 * i + j] = sums[i][j] * share;
  }
}

static void LearnNatively(const HwPaperTile* tile, int mb_x, int mb_y,
                          float* basis) {
  const HwHeader* header = &tile->job->header;
  const HwLearner learner = {.K = header->K,
                             .solver = header->flags & HW_FLAG_LAGRANGIAN
                                           ? HW_SOLVER_LAGRANGIAN
                                           : HW_SOLVER_EXACT,
                             .rho = header->rho,
                             .plain_kernels = tile->job->plain_kernels};
  HW_ALIGNED float covariance[256];
  NeighbourCovariance(tile, mb_x, mb_y, covariance);
  HwLearnBasis(&learner, covariance, tile->model, basis);
}

static int AskEngine(const HwPaperTile* tile, int mb_x, int mb_y,
                     float* basis) {
  uint8_t window[HW_WINDOW][HW_WINDOW];
  HwCopyBlock(HwPixel(tile->luma, 16 * mb_x - kReach, 16 * mb_y - kReach),
              tile->luma.stride, window[0], HW_WINDOW, HW_WINDOW, HW_WINDOW);
  // An encoder's earlier pass leaves samples here that no decoder has.
  for (int y = kReach; y < HW_WINDOW; ++y) memset(&window[y][kReach], 0, 16);
  const HwEngineRequest request = {.x = 16 * mb_x,
                                   .y = tile->top + 16 * mb_y,
                                   .window = window[0],
                                   .has_left = mb_x > 0,
                                   .has_top = mb_y > 0};
  return tile->job->engine(tile->job->engine_state, &request, basis);
}

const HwTransform* HwPaperTransform(HwPaperTile* tile, int mb_x, int mb_y) {
  if (tile->has_transform) return &tile->transform;
  if (tile->status == HW_OK && HwIsCancelled(tile->job)) {
    tile->status = HW_CANCELLED;
  }
  HW_ALIGNED float basis[256];
  if (tile->status == HW_OK) {
    if (!tile->job->engine) {
      LearnNatively(tile, mb_x, mb_y, basis);
    } else if (!AskEngine(tile, mb_x, mb_y, basis)) {
      tile->status = HW_ENGINE_FAILED;
    }
  }
  // After a failure libwebp runs on until it next asks whether to stop.
  HwRoundBasis(tile->status == HW_OK ? basis : tile->model, kZigzag,
               &tile->transform);
  tile->has_transform = 1;
  return &tile->transform;
}

void HwAddPaperResidual(HwPaperTile* tile, int mb_x, int mb_y,
                        const int16_t coefficients[16],
                        const uint8_t* prediction, uint8_t* out) {
  int16_t residual[16];
  uint8_t pixels[16];
  // VP8's coefficients are twice those of an orthonormal transform.
  tile->kernels->product(HwPaperTransform(tile, mb_x, mb_y)->inverse,
                         coefficients, 16, 16, kBasisBits + 1, residual);
  HwCopyBlock(prediction, BPS, pixels, 4, 4, 4);
  for (int i = 0; i < 16; ++i) {
    pixels[i] = HwClamp(pixels[i] + residual[i], 0, 255);
  }
  HwCopyBlock(pixels, 4, out, BPS, 4, 4);
}

void HwFinishPaperMacroblock(HwPaperTile* tile, int mb_x, int mb_y,
                             const uint8_t* y, const uint8_t* u,
                             const uint8_t* v) {
  if (mb_x == 0 && mb_y == 0) tile->checksum = 0;  // A new pass has begun.
  tile->checksum = HwChecksumBlock(tile->checksum, y, BPS, 16);
  tile->checksum = HwChecksumBlock(tile->checksum, u, BPS, 8);
  tile->checksum = HwChecksumBlock(tile->checksum, v, BPS, 8);
  HwCopyBlock(y, BPS, HwPixel(tile->luma, 16 * mb_x, 16 * mb_y),
              tile->luma.stride, 16, 16);
  tile->has_transform = 0;
}
