// Every mode's prediction, with kFineBits fraction bits.

#include "legacy/tile.h"

HW_INLINE void PredictExactly(int side, int mode, const HwBoundary* boundary,
                              int16_t* restrict prediction) {
  const int16_t* corner = boundary->samples + side * 3 / 2;
  const int16_t down = mode == kVertical || mode == kTrueMotion ? -1 : 0;
  const int16_t across = mode == kHorizontal || mode == kTrueMotion ? -1 : 0;
  const int base = boundary->mean - (corner[0] & down & across);
  for (int y = 0; y < side; ++y) {
    const int16_t row = base + (corner[-1 - y] & across);
    for (int x = 0; x < side; ++x) {
      int16_t value = row + (corner[1 + x] & down);
      value = value < 0 ? 0 : value > 255 ? 255 : value;
      prediction[y * side + x] = value << kFineBits;
    }
  }
}

void HwLegacyPredictFromBoundary(const HwGraphTile* tile, int kind, int mode,
                                 const HwBoundary* boundary,
                                 int16_t* prediction) {
  if (mode < kFlat) {
    tile->kernels->shared->product(tile->model->kinds[kind].predictors[mode],
                                   boundary->samples, HwBoundaryLength(kind),
                                   HwArea(kind), kBasisBits - kFineBits,
                                   prediction);
    const int16_t mean = boundary->mean << kFineBits;
    for (int n = HwArea(kind); n > 0; n -= 16, prediction += 16) {
      for (int i = 0; i < 16; ++i) prediction[i] += mean;
    }
  } else if (kind == kLuma4) {
    PredictExactly(4, mode, boundary, prediction);
  } else if (kind == kLuma16) {
    PredictExactly(16, mode, boundary, prediction);
  } else {
    PredictExactly(8, mode, boundary, prediction);
  }
}

int HwLegacyCanCopy(const HwGraphTile* tile, int x, int y, int side,
                    HwVector vector) {
  const int left = x + vector.x, top = y + vector.y;
  const int right = left + side, bottom = top + side;
  if (left < 0 || top < 0 || right > 16 * tile->frame.mb_columns) return 0;
  return bottom <= 16 * tile->mb_y ||
         (bottom <= 16 * tile->mb_y + 16 && right <= 16 * tile->mb_x);
}

static void CopyLuma(const HwGraphTile* tile, const HwSite* site,
                     HwVector vector, int16_t* prediction) {
  const int side = HwSide(site->kind);
  for (int y = 0; y < side; ++y) {
    const uint8_t* row = HwPixel(tile->frame.planes[0], site->x + vector.x,
                                 site->y + vector.y + y);
    for (int x = 0; x < side; ++x) *prediction++ = row[x] << kFineBits;
  }
}

// Chroma follows the vectors of the luma under it, at half their length.
static void CopyChroma(const HwGraphTile* tile, const HwSite* site,
                       int16_t* prediction) {
  const HwLegacyPlane plane = tile->frame.planes[site->plane];
  for (int i = 0; i < 64; ++i) {
    const int x = site->x + i % 8, y = site->y + i / 8;
    int sum = 4 * site->boundary.mean;
    if (HwLegacyCellAt(&tile->frame, 2 * x, 2 * y)->mode == kCopy) {
      const HwVector v = tile->cell_vectors[i / 16][i % 8 / 2];
      const uint8_t* from = HwPixel(plane, x + (v.x >> 1), y + (v.y >> 1));
      const int right = v.x & 1, down = (v.y & 1) * plane.stride;
      sum = from[0] + from[right] + from[down] + from[right + down];
    }
    prediction[i] = sum << (kFineBits - 2);
  }
}

void HwLegacyPredict(HwGraphTile* tile, const HwSite* site, int mode,
                     HwVector vector, int16_t* prediction) {
  if (mode < kCopy) {
    HwLegacyPredictFromBoundary(tile, site->kind, mode, &site->boundary,
                                prediction);
  } else if (mode == kLearned) {
    HwLegacyPredictLearned(tile, site, prediction);
  } else if (site->kind == kChroma) {
    CopyChroma(tile, site, prediction);
  } else {
    CopyLuma(tile, site, vector, prediction);
  }
}
