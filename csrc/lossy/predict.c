// A block is a base, plus what its graph predicts from the rest of the
// boundary, plus its residual.

#include "lossy/motion.h"

int HwCanCopy(const HwWalk* walk, const HwArea* area, HwPair vector) {
  const int x = area->x + vector.parts[0], y = area->y + vector.parts[1];
  return x >= 0 && y >= 0 &&
         x + area->width <=
             HwDecodedWidth(walk, area->group, y + area->height - 1);
}

static void Fill(int value, HwBase* base) {
  base->stride = 0;
  for (int x = 0; x < kSide; ++x) base->samples[x] = value;
}

void HwStartBase(const HwSite* site, int plane, HwBase* base) {
  const HwBoundary* boundary = &site->boundaries[plane];
  Fill(boundary->mean, base);
  const size_t length = HwBoundaryLength(site->area.width, site->area.height);
  memcpy(base->boundaries[0], boundary->samples, length * sizeof(int16_t));
}

void HwFollow(const HwWalk* walk, const HwSite* site, float weight,
              const int16_t* samples, ptrdiff_t stride,
              const HwBoundary* boundary, HwBase* base) {
  const HwBlockKernels* kernels = walk->frame->kernels;
  const int width = site->area.width, height = site->area.height;
  kernels->add_share(weight, samples, stride, boundary->mean, width, height,
                     base->samples, base->stride);
  kernels->add_share(-weight, boundary->samples, 0, 0,
                     HwBoundaryLength(width, height), 1, base->boundaries[0],
                     0);
  base->stride = kSide;
}

void HwTransposeBoundary(const HwWalk* walk, const HwSite* site, HwBase* base) {
  walk->frame->kernels->transpose(base->boundaries[0], site->area.width,
                                  site->area.height, base->boundaries[1]);
}

static void Extend(const HwSite* site, int plane, int mode, HwBase* base) {
  const HwBoundary* boundary = &site->boundaries[plane];
  const int16_t* top = boundary->samples + kLines * kLines;
  const int16_t* left = top + kLines * site->area.width;
  const int corner = top[-1];
  const int16_t follows_top = -(mode != kHorizontal),
                low = site->area.group == kLuma ? 0 : -kWhite;
  for (int y = 0; y < site->area.height; ++y) {
    const int offset =
        mode == kVertical ? 0 : left[y] - (mode == kTrueMotion ? corner : 0);
    for (int x = 0; x < site->area.width; ++x) {
      base->samples[y * kSide + x] = HwClamp(
          boundary->mean + offset + (top[x] & follows_top), low, kWhite);
    }
  }
}

// Each luma cell that is a copy moves the chroma under it, if that is decoded.
static void CopyChroma(const HwWalk* walk, const HwSite* site, int plane,
                       HwBase* base) {
  const HwFrame* frame = walk->frame;
  const HwPlane from = frame->planes[1 + plane];
  const int shift = frame->shifts[kChroma], side = 4 >> shift;
  for (int top = 0; top < site->area.height; top += side) {
    for (int left = 0; left < site->area.width; left += side) {
      const int x = site->area.x + left, y = site->area.y + top;
      int copies =
          HwCellAt(frame, kLuma, x << shift, y << shift)->mode == kCopy;
      const HwPair vector =
          copies ? walk->vectors[y / side % 8][x / side % 8] : (HwPair){{0, 0}};
      const int odd_x = vector.parts[0] & shift,
                odd_y = vector.parts[1] & shift;
      const HwPair halved = {
          {vector.parts[0] >> shift, vector.parts[1] >> shift}};
      copies = copies && HwCanCopy(walk,
                                   &(HwArea){x, y, side + odd_x, side + odd_y,
                                             kChroma, kNoHalf},
                                   halved);
      for (int i = 0; i < side * side; ++i) {
        const int u = i & (side - 1), v = i >> (2 - shift);
        int sum = 4 * site->boundaries[plane].mean;
        if (copies) {
          const int16_t* at = HwSampleAt(from, x + u + halved.parts[0],
                                         y + v + halved.parts[1]);
          sum = at[0] + at[odd_x] + at[odd_y * from.stride] +
                at[odd_y * from.stride + odd_x];
        }
        base->samples[(top + v) * kSide + left + u] = (sum + 2) >> 2;
      }
    }
  }
}

static void CopyLuma(const HwWalk* walk, const HwArea* area, HwPair vector,
                     HwBase* base) {
  for (int y = 0; y < area->height; ++y) {
    memcpy(base->samples + y * kSide,
           HwSampleAt(walk->frame->planes[0], area->x + vector.parts[0],
                      area->y + y + vector.parts[1]),
           area->width * sizeof(int16_t));
  }
}

void HwPredict(const HwWalk* walk, const HwSite* site, const HwBlock* block,
               int plane, const HwLink* link, HwBase* base) {
  if (block->mode == kMoved) {
    HwPredictMoved(walk, site, block, plane, base);
    return;
  }
  HwStartBase(site, plane, base);
  if (block->mode == kSolid) {
    Fill(block->pair.parts[plane], base);
  } else if (block->mode > kFlat) {
    base->stride = kSide;
    if (block->mode != kCopy) {
      Extend(site, plane, block->mode, base);
    } else if (site->area.group == kLuma) {
      CopyLuma(walk, &site->area, block->pair, base);
    } else {
      CopyChroma(walk, site, plane, base);
    }
  }
  if (block->link != kUnlinked) HwFollowLink(walk, site, link, plane, base);
  if (block->mode < kFlat &&
      HwViewOf(walk->frame->model, site, block->mode, 0).transposed)
    HwTransposeBoundary(walk, site, base);
}

void HwReconstruct(HwWalk* walk, const HwSite* site, const HwBlock* block,
                   int plane, const HwBase* base, const int16_t* values,
                   const HwBasis* basis) {
  const HwFrame* frame = walk->frame;
  const HwArea* area = &site->area;
  const HwView view = HwViewOf(frame->model, site, block->mode, block->spatial);
  const HwPlane out = frame->planes[area->group + plane];
  frame->kernels->reconstruct(&(HwSynthesis){
      .block = HwTransformOf(frame, site, view, base),
      .values = values,
      .count = block->counts[plane],
      .basis = HwIsTurned(frame, site, block, plane) ? basis : NULL,
      .spatial = block->spatial,
      .step = frame->steps[area->group + plane][site->level],
      .low = area->group == kLuma ? 0 : -kWhite,
      .high = kWhite,
      .out = HwSampleAt(out, area->x, area->y),
      .stride = out.stride});
}

void HwFillOutside(HwWalk* walk, HwArea area, int level) {
  HwSite site;
  HwBase base;
  HwSurvey(walk, area, level, &site);
  HwGatherBoundaries(walk->frame, &site);
  const int is_right = area.x >= HwShrunk(walk->frame, area.group,
                                          walk->frame->job->header.width);
  const HwBlock block = {.mode = is_right ? kHorizontal : kVertical};
  for (int p = 0; p < HwPlanesOf(area.group); ++p) {
    HwPredict(walk, &site, &block, p, NULL, &base);
    HwReconstruct(walk, &site, &block, p, &base, NULL, NULL);
  }
  HwMarkCells(walk, &site, &block);
}
