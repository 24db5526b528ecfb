// Chroma's learned edges: regressions of U on luma, and of V on luma and U,
// over the block's decoded surroundings.

#include "graph/block.h"

static const float kMostWeight = 2;
// Holds a weight near 0 until the variance passes this.
static const float kRidge = 2 * kLevel * kLevel;
enum { kAroundLines = 2, kSideLines = 6 };

static float Bounded(float weight) {
  return weight < -kMostWeight  ? -kMostWeight
         : weight > kMostWeight ? kMostWeight
                                : weight;
}

static HwLink Learn(const HwFrame* frame, const HwSite* site, int link) {
  const HwArea* area = &site->area;
  const int lines = link == kLinkAround ? kAroundLines : kSideLines;
  const int16_t* planes[3];
  for (int p = 0; p < 3; ++p)
    planes[p] = HwSampleAt(frame->planes[p ? p : kGuide], area->x, area->y);
  HwCovariances c;
  frame->kernels->covariances(
      planes, frame->planes[1].stride, area->width, area->height,
      link == kLinkLeft ? 0 : HwMin(lines, area->y),
      link == kLinkAbove ? 0 : HwMin(lines, area->x), &c);
  const float share = 1 / (c.gg + kRidge);
  const float u_to_luma = c.gu * share;
  const float v_to_u =
      Bounded((c.uv - u_to_luma * c.gv) /
              (HwPositive(c.uu - u_to_luma * c.gu) + kRidge / 2));
  return (HwLink){{Bounded(u_to_luma), Bounded((c.gv - v_to_u * c.gu) * share)},
                  v_to_u};
}

void HwFollowLink(const HwWalk* walk, const HwSite* site, int link, int plane,
                  HwBase* base) {
  const HwFrame* frame = walk->frame;
  const HwLink weights = Learn(frame, site, link);
  const ptrdiff_t stride = frame->planes[kGuide].stride;
  const int16_t* guide =
      HwSampleAt(frame->planes[kGuide], site->area.x, site->area.y);
  HwBoundary boundary;
  HwSurroundings surroundings = site->surroundings;
  surroundings.samples = guide;
  surroundings.fallback = kWhite / 2;
  frame->kernels->gather(&surroundings, 0, &boundary, NULL);
  HwFollow(walk, site, weights.to_luma[plane], guide, stride, &boundary, base);
  if (plane == 0) return;
  HwFollow(walk, site, weights.to_u,
           HwSampleAt(frame->planes[1], site->area.x, site->area.y), stride,
           &site->boundaries[0], base);
}
