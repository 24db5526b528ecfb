// The learned mode: a graph that joins each pixel to twelve earlier ones, with
// weights fitted to the decoded macroblocks around the current one.
//
// With weights A, the graph's precision is (I - A)'(I - A). Running the weights
// over a block gives its conditional mean. The conditional covariance, taken
// along the model's first 16 vectors, goes to the paper's learner.

#include "learner/learner.h"
#include "learner/matrix.h"
#include "legacy/legacy.h"
#include "legacy/tile.h"

enum {
  kMaxWeight = 2 << kEdgeBits,
  kFree = kEdges - 1,  // The last edge makes the weights sum to one.
  kTarget = kFree,     // The variable that stands for the predicted pixel.
  kTwoLeft = 9,        // The edges within a row.
  kOneLeft = 10,
};

static void AddNeighbour(HwGraphTile* tile, int dx, int dy, int weight,
                         int32_t sums[restrict kEdges][kEdges]) {
  const int mb_x = tile->mb_x + dx, mb_y = tile->mb_y + dy;
  if (mb_x < 1 || mb_y < 0 || mb_x >= tile->frame.mb_columns) return;
  HwStatistics* statistics = &tile->statistics[2 * mb_x + (mb_y & 1)];
  if (statistics->mb_y != mb_y + 1) {
    // The window sits to the left, so that it needs nothing of the next
    // macroblock.
    const HwLegacyPlane luma = tile->frame.planes[0];
    const int top = HwMax(16 * mb_y, kEdgeReach);
    tile->kernels->moments(HwPixel(luma, 16 * mb_x - kEdgeReach, top),
                           luma.stride, 16 * mb_y + 16 - top, statistics->sums);
    statistics->mb_y = mb_y + 1;
  }
  for (int i = 0; i < kEdges; ++i) {
    for (int j = 0; j < kEdges; ++j) {
      sums[i][j] += weight * statistics->sums[i][j];
    }
  }
}

// Solves the normal equations, whose right side is column kTarget, by
// Gauss-Jordan elimination.
static void SolveWeights(float equations[kFree][kEdges],
                         int16_t weights[kEdges]) {
  for (int k = 0; k < kFree; ++k) {
    float pivot[kEdges];
    const float scale = 1 / equations[k][k];
    for (int j = 0; j < kEdges; ++j) pivot[j] = equations[k][j] * scale;
    for (int i = 0; i < kFree; ++i) {
      const float factor = equations[i][k];
      for (int j = 0; j < kEdges; ++j) equations[i][j] -= factor * pivot[j];
    }
    memcpy(equations[k], pivot, sizeof(pivot));
  }
  int rest = 1 << kEdgeBits;
  for (int e = 0; e < kFree; ++e) {
    const float weight = equations[e][kTarget] * (1 << kEdgeBits);
    weights[e] = fabsf(weight) < kMaxWeight
                     ? (int)(weight + (kMaxWeight + 0.5f)) - kMaxWeight
                     : 0;
    rest -= weights[e];
  }
  weights[kFree] = rest;
}

static const int16_t* LearnedWeights(HwGraphTile* tile) {
  if (tile->learned.has_weights) return tile->learned.weights;
  int32_t sums[kEdges][kEdges] = {{0}};
  AddNeighbour(tile, -1, 0, 2, sums);
  AddNeighbour(tile, 0, -1, 2, sums);
  AddNeighbour(tile, -1, -1, 1, sums);
  AddNeighbour(tile, 1, -1, 1, sums);
  // The prior stands in for the detail that quantisation took away, and keeps
  // the equations well conditioned at any contrast.
  const float step = tile->macroblock->steps[0];
  const float prior = step * step * 0x1p-17f + sums[0][0] * 0x1p-16f;
  float equations[kFree][kEdges];
  for (int i = 0; i < kFree; ++i) {
    for (int j = 0; j < kEdges; ++j) {
      equations[i][j] =
          sums[i][j] + prior * tile->model->tables.learning_prior[i][j];
    }
  }
  SolveWeights(equations, tile->learned.weights);
  tile->learned.has_weights = 1;
  return tile->learned.weights;
}

HW_INLINE void Extrapolate(HwGraphTile* tile, const HwSite* site, int side,
                           int16_t* prediction) {
  const int16_t* weights = LearnedWeights(tile);
  const HwLegacyPlane luma = tile->frame.planes[0];
  const uint8_t* block = HwPixel(luma, site->x, site->y);
  const int16_t* corner = site->boundary.samples + side * 3 / 2;
  const int inside = site->x > 0 && site->y > 0;
  // The block, with kEdgeReach more samples above it and on both sides.
  int16_t grid[kEdgeReach + 16][16 + 2 * kEdgeReach];
  for (int i = -kEdgeReach; i < side + kEdgeReach; ++i) {
    const int above = corner[HwMax(i + 1, 0)] + site->boundary.mean;
    grid[1][kEdgeReach + i] = (inside && i < 0 ? block[i - luma.stride] : above)
                              << kFineBits;
    grid[0][kEdgeReach + i] =
        (inside && i < side ? block[i - 2 * luma.stride] : above) << kFineBits;
  }
  for (int y = 0; y < side; ++y) {
    int32_t from_above[16];
    for (int x = 0; x < side; ++x) {
      int sum = 1 << (kEdgeBits - 1);
      HW_UNROLLED for (int e = 0; e < kEdges; ++e) {
        if (kHwEdges[e][1] == 0) continue;
        sum += weights[e] * grid[kEdgeReach + y + kHwEdges[e][1]]
                                [kEdgeReach + x + kHwEdges[e][0]];
      }
      from_above[x] = sum;
    }
    int16_t* row = &grid[kEdgeReach + y][kEdgeReach];
    int last = (corner[-1 - y] + site->boundary.mean) << kFineBits;
    int before = inside ? block[y * luma.stride - 2] << kFineBits : last;
    row[-2] = before;
    row[-1] = last;
    for (int x = 0; x < side; ++x) {
      const int sum =
          from_above[x] + weights[kTwoLeft] * before + weights[kOneLeft] * last;
      before = last;
      last = HwClamp(sum >> kEdgeBits, 0, 255 << kFineBits);
      *prediction++ = row[x] = last;
    }
    row[side] = row[side + 1] = last;
  }
}

void HwLegacyPredictLearned(HwGraphTile* tile, const HwSite* site,
                            int16_t* prediction) {
  if (site->kind == kLuma4) {
    Extrapolate(tile, site, 4, prediction);
  } else if (site->kind == kLuma8) {
    Extrapolate(tile, site, 8, prediction);
  } else {
    Extrapolate(tile, site, 16, prediction);
  }
}

// The graph's covariance along the model's leading vectors. Each coefficient
// responds to an innovation at each pixel as its vector times (I - A)^-1.
static void LeadingCovariance(HwGraphTile* tile, int kind, float* covariance) {
  HW_ALIGNED int16_t responses[(16 + kEdgeReach) * (16 + 2 * kEdgeReach)][16];
  HW_ALIGNED int32_t sums[16][16];
  const int side = HwSide(kind), stride = side + 2 * kEdgeReach;
  memset(responses, 0, (side + kEdgeReach) * stride * sizeof(*responses));
  tile->kernels->respond(LearnedWeights(tile),
                         tile->model->kinds[kind].leading_vectors, side,
                         responses);
  tile->kernels->shared->gram(responses, side * stride, sums);
  for (int i = 0; i < 16; ++i) {
    for (int j = 0; j < 16; ++j) covariance[16 * i + j] = sums[i][j];
  }
}

static void Learn(HwGraphTile* tile, const float* covariance, float* basis) {
  const HwJob* job = tile->job;
  if (!job->engine) {
    const HwLearner learner = {.K = job->header.K,
                               .plain_kernels = job->plain_kernels};
    HW_ALIGNED float identity[256];
    HwSetIdentity(identity);
    HwLearnBasis(&learner, covariance, identity, basis);
    return;
  }
  const HwEngineRequest request = {.x = 16 * tile->mb_x,
                                   .y = tile->top + 16 * tile->mb_y,
                                   .covariance = covariance};
  if (tile->status != HW_OK ||
      !job->engine(job->engine_state, &request, basis)) {
    tile->status = HW_ENGINE_FAILED;
    HwSetIdentity(basis);
  }
}

const HwTransform* HwLegacyLearnedRotation(HwGraphTile* tile, int kind) {
  static const uint8_t kInOrder[16] = {0, 1, 2,  3,  4,  5,  6,  7,
                                       8, 9, 10, 11, 12, 13, 14, 15};
  HwTransform* rotation = &tile->learned.rotations[kind];
  if (tile->learned.has_rotation[kind]) return rotation;
  HW_ALIGNED float covariance[256], basis[256];
  LeadingCovariance(tile, kind, covariance);
  Learn(tile, covariance, basis);
  HwRoundBasis(basis, kInOrder, rotation);
  tile->learned.has_rotation[kind] = 1;
  return rotation;
}

HwStatus HwLegacyDescribeLearnedGraph(const HwJob* job,
                                      const HwLegacyFrame* frame, int x, int y,
                                      float* covariance, float* model) {
  const int rows = job->header.tile_mb_rows, index = y / 16 / rows;
  HwGraphTile tile;
  const HwStatus status = HwLegacyOpenTile(job, index, frame, &tile);
  if (status == HW_OK) {
    HwLegacyStartMacroblock(&tile, x / 16, y / 16 % rows);
    LeadingCovariance(&tile, kLuma4, covariance);
    for (int i = 0; i < 256; ++i) {
      covariance[i] /= 1 << 2 * (kBasisBits - kResponseShift);
      model[i] =
          job->legacy_model->kinds[kLuma4].leading_vectors[i % 16][i / 16] /
          (float)(1 << kBasisBits);
    }
  }
  HwLegacyCloseTile(&tile);
  return status;
}
