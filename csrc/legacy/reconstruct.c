// From a block's values and its prediction to its pixels.

#include <stdlib.h>

#include "legacy/tile.h"

// Returns the sum of the values' magnitudes.
static int Dequantise(const HwGraphTile* tile, const HwSite* site,
                      const HwBlock* block, int16_t* coefficients) {
  enum { kShift = kStepBits - kFineBits };
  const int16_t* weights = tile->model->tables.step_weights[site->kind];
  int total = 0;
  for (int i = 0; i < block->count; ++i) {
    const int step = block->spatial ? site->step : site->step * weights[i] >> 8;
    coefficients[i] =
        HwClamp((block->values[i] * step + (1 << kShift) / 2) >> kShift,
                INT16_MIN, INT16_MAX);
    total += abs(block->values[i]);
  }
  return total;
}

static void Invert(HwGraphTile* tile, int kind, const HwBlock* block,
                   int16_t* coefficients, int16_t* residual) {
  int count = block->count;
  if (block->mode == kLearned && count > tile->job->header.K) {
    int16_t leading[16];
    memcpy(leading, coefficients, sizeof(leading));
    tile->kernels->shared->product(HwLegacyLearnedRotation(tile, kind)->inverse,
                                   leading, 16, 16, kBasisBits, coefficients);
    count = HwMax(count, 16);
  }
  HwLegacyInverseTransform(tile->kernels, kind,
                           HwTransformOf(tile->model, kind, block->mode),
                           coefficients, count, residual);
}

static void Record(HwGraphTile* tile, const HwSite* site, const HwBlock* block,
                   int energy) {
  if (site->kind == kChroma) {
    tile->macroblock->chroma_mode = block->mode;
    tile->macroblock->chroma_link = block->link;
    tile->macroblock->chroma_energy[site->plane - 1] = energy;
    return;
  }
  const int cells = HwSide(site->kind) / 4;
  const HwLegacyCell cell = {4 * cells, block->mode, energy, block->spatial};
  for (int y = 0; y < cells; ++y) {
    HwLegacyCell* row = HwLegacyCellAt(&tile->frame, site->x, site->y + 4 * y);
    HwVector* vectors =
        &tile->cell_vectors[site->y / 4 % 4 + y][site->x / 4 % 4];
    for (int x = 0; x < cells; ++x) {
      row[x] = cell;
      vectors[x] = block->vector;
    }
  }
}

void HwLegacyReconstruct(HwGraphTile* tile, const HwSite* site,
                         const HwBlock* block, const int16_t* prediction) {
  static const int16_t kNothing[kMaxPixels];
  HW_ALIGNED int16_t coefficients[kMaxPixels], inverted[kMaxPixels];
  const int16_t* residual = kNothing;
  int energy = 0;
  if (block->count > 0) {
    const int pixels = HwArea(site->kind);
    memset(coefficients, 0, pixels * sizeof(*coefficients));
    const int total = Dequantise(tile, site, block, coefficients);
    energy = HwMin(((total << 6) + pixels - 1) >> __builtin_ctz(pixels), 255);
    if (!block->spatial) {
      Invert(tile, site->kind, block, coefficients, inverted);
    }
    residual = block->spatial ? coefficients : inverted;
  }
  const HwLegacyPlane plane = tile->frame.planes[site->plane];
  tile->kernels->reconstruct(prediction, residual, HwSide(site->kind),
                             HwPixel(plane, site->x, site->y), plane.stride);
  Record(tile, site, block, energy);
}
