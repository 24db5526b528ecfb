// Chroma's edges to luma, learned from decoded neighbours.
//
// If the three planes share one spatial graph, then chroma departs from its
// prediction in proportion as luma departs from the same mode's prediction.

#include "legacy/tile.h"

enum { kMaxWeight = 2 << 8 };
enum {
  kAroundDepth = 2,
  kSideDepth = 6
};  // Lines of neighbours to learn from.

void HwLegacyUpdateGuide(HwGraphTile* tile) {
  const HwLegacyPlane luma = tile->frame.planes[0];
  for (int y = 0; y < 8; ++y) {
    uint16_t upper[8], lower[8];
    uint8_t means[8];
    const uint8_t* row =
        HwPixel(luma, 16 * tile->mb_x, 16 * tile->mb_y + 2 * y);
    memcpy(upper, row, sizeof(upper));
    memcpy(lower, row + luma.stride, sizeof(lower));
    for (int x = 0; x < 8; ++x) {
      means[x] = ((upper[x] & 255) + (upper[x] >> 8) + (lower[x] & 255) +
                  (lower[x] >> 8) + 2) >>
                 2;
    }
    memcpy(HwPixel(tile->guide, 8 * tile->mb_x, y), means, sizeof(means));
  }
}

typedef struct {
  int n, y, u, v, yy, yu, yv, uu, uv;
} Sums;

// The rectangle is placed relative to the current macroblock's chroma.
HW_INLINE void AddRectangle(const HwGraphTile* tile, int left, int top,
                            int width, int height, Sums* s) {
  const int x = 8 * tile->mb_x + left;
  for (int row = top; row < top + height; ++row) {
    const uint8_t* y = HwPixel(tile->guide, x, row);
    const uint8_t* u = HwPixel(tile->frame.planes[1], x, 8 * tile->mb_y + row);
    const uint8_t* v = HwPixel(tile->frame.planes[2], x, 8 * tile->mb_y + row);
    for (int i = 0; i < width; ++i) {
      s->y += y[i];
      s->u += u[i];
      s->v += v[i];
      s->yy += y[i] * y[i];
      s->yu += y[i] * u[i];
      s->yv += y[i] * v[i];
      s->uu += u[i] * u[i];
      s->uv += u[i] * v[i];
    }
  }
  s->n += width * height;
}

static int Weight(int64_t covariance, int64_t variance) {
  const int64_t weight = covariance * 256 / variance;
  return weight > kMaxWeight    ? kMaxWeight
         : weight < -kMaxWeight ? -kMaxWeight
                                : weight;
}

HwLink HwLegacyLearnLink(const HwGraphTile* tile, int link) {
  Sums s = {0};
  const int depth = link == kLinkAround ? kAroundDepth : kSideDepth;
  if (tile->mb_x > 0 && link != kLinkAbove) {
    AddRectangle(tile, -depth, 0, depth, 8, &s);
  }
  if (tile->mb_y > 0 && link != kLinkLeft) {
    AddRectangle(tile, 0, -depth, 8, depth, &s);
  }
  if (s.n == 0) return (HwLink){{0}, 0};
  // Covariances, times n^2. The ridges keep flat neighbours from teaching.
  const int64_t n = s.n;
  const int64_t yy = n * s.yy - s.y * s.y + 2 * n * n;
  const int64_t yu = n * s.yu - s.y * s.u, yv = n * s.yv - s.y * s.v;
  const int64_t uu = n * s.uu - s.u * s.u + n * n, uv = n * s.uv - s.u * s.v;
  return (HwLink){.luma_to = {Weight(yu, yy), Weight(yv, yy)},
                  .u_to_v = Weight(uv - yu * yv / yy, uu - yu * yu / yy)};
}

static void Subtract(const uint8_t* block, int stride,
                     const int16_t* restrict prediction,
                     int16_t* restrict surprise) {
  uint8_t pixels[64];
  HwCopyBlock(block, stride, pixels, 8, 8, 8);
  for (int i = 0; i < 64; ++i) {
    surprise[i] = (pixels[i] << kFineBits) - prediction[i];
  }
}

void HwLegacyLumaSurprise(const HwGraphTile* tile, int mode,
                          int16_t* surprise) {
  HwBoundary boundary;
  HW_ALIGNED int16_t prediction[64];
  HwLegacyGatherGuideBoundary(tile, &boundary);
  HwLegacyPredictFromBoundary(tile, kChroma, mode, &boundary, prediction);
  Subtract(HwPixel(tile->guide, 8 * tile->mb_x, 0), tile->guide.stride,
           prediction, surprise);
}

void HwLegacyFollowEdge(int weight, const int16_t* restrict surprise,
                        int16_t* restrict prediction) {
  for (int i = 0; i < 64; ++i) {
    prediction[i] += ((int16_t)weight * surprise[i] + 128) >> 8;
  }
}

void HwLegacyFollowU(const HwGraphTile* tile, const HwLink* link,
                     const int16_t* u_prediction, int16_t* v_prediction) {
  const HwLegacyPlane u = tile->frame.planes[1];
  int16_t surprise[64];
  Subtract(HwPixel(u, 8 * tile->mb_x, 8 * tile->mb_y), u.stride, u_prediction,
           surprise);
  HwLegacyFollowEdge(link->u_to_v, surprise, v_prediction);
}
