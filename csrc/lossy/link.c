// Chroma's learned edges: regressions of U on luma, and of V on luma and U,
// over the block's decoded surroundings.

#include "lossy/block.h"

static const float kMostWeight = 4;  // A saturated colour has little luma.
// Holds a weight near 0 until the variance passes this.
static const float kRidge = 2 * kLevel * kLevel;
enum { kAroundLines = 2, kSideLines = 6 };

static float Bounded(float weight) {
  return weight < -kMostWeight  ? -kMostWeight
         : weight > kMostWeight ? kMostWeight
                                : weight;
}

HwLink HwLearnLink(const HwFrame* frame, const HwArea* area, int link) {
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

void HwFollowLink(const HwWalk* walk, const HwSite* site, const HwLink* link,
                  int plane, HwBase* base) {
  const HwPlane* planes = walk->frame->planes;
  const int x = site->area.x, y = site->area.y;
  HwFollow(walk, site, link->to_luma[plane], HwSampleAt(planes[kGuide], x, y),
           planes[kGuide].stride, &site->boundaries[kGuideBoundary], base);
  if (plane == 0) return;
  HwFollow(walk, site, link->to_u, HwSampleAt(planes[1], x, y),
           planes[1].stride, &site->boundaries[0], base);
}
