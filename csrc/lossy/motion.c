// Predicts a block from the pictures before and after its own.

#include "lossy/motion.h"

void HwFetch(const HwFrame* frame, HwPlane from, const HwArea* area,
             HwPair vector, int16_t* out) {
  enum { kStride = kSide + kMotionTaps };
  const int scale = 2 >> frame->shifts[area->group];
  const int dx = vector.parts[0] * scale, dy = vector.parts[1] * scale;
  const int left = area->x + (dx >> 4) - kTapsBefore,
            top = area->y + (dy >> 4) - kTapsBefore;
  const int columns = area->width + kMotionTaps - 1,
            rows = area->height + kMotionTaps - 1;
  const int width = HwShrunk(frame, area->group, frame->job->header.width),
            height = HwShrunk(frame, area->group, frame->job->header.height);
  int16_t padded[kStride * kStride];
  if (left >= 0 && top >= 0 && left + columns <= width &&
      top + rows <= height) {
    from.samples = HwSampleAt(from, left, top);
  } else {
    const int first = HwClamp(-left, 0, columns),
              end = HwClamp(width - left, first, columns);
    for (int y = 0; y < rows; ++y) {
      const int16_t* row = HwSampleAt(from, 0, HwClamp(top + y, 0, height - 1));
      int16_t* to = padded + y * kStride;
      for (int x = 0; x < first; ++x) to[x] = row[0];
      for (int x = first; x < end; ++x) to[x] = row[left + x];
      for (int x = end; x < columns; ++x) to[x] = row[width - 1];
    }
    from = (HwPlane){padded, kStride};
  }
  from.samples = HwSampleAt(from, kTapsBefore, kTapsBefore);
  frame->kernels->shift(from, dx & 15, dy & 15, area->width, area->height, out);
}

static void Move(const HwFrame* frame, const HwArea* area, int plane,
                 const HwMotion* motion, int16_t* out) {
  const int first = motion->sides & kFromPast ? kPast : kFuture;
  HwFetch(frame, frame->references[first]->planes[plane], area,
          motion->vectors[first], out);
  if (motion->sides != kFromBoth) return;
  HW_ALIGNED int16_t other[kArea];
  HwFetch(frame, frame->references[kFuture]->planes[plane], area,
          motion->vectors[kFuture], other);
  frame->kernels->average(other, area->width, area->height, out);
}

static void CopyBlock(const int16_t* from, int width, int height, int16_t* to) {
  for (int y = 0; y < height; ++y)
    memcpy(to + y * kSide, from + y * kSide, width * sizeof(*to));
}

void HwMoveChroma(HwWalk* walk) {
  const HwFrame* frame = walk->frame;
  const int shift = frame->shifts[kChroma];
  for (int i = 0; i < kArea / 16; ++i) {
    const int left = i % 8 * 4, top = i / 8 * 4;
    const int x = kSide * walk->column + left, y = kSide * walk->row + top;
    const HwCell* cell = HwCellAt(frame, kLuma, x, y);
    if (left & (cell->width - 1) || top & (cell->height - 1)) continue;
    const HwArea area = {
        x >> shift, y >> shift, cell->width >> shift, cell->height >> shift,
        kChroma,    kNoHalf};
    for (int p = 0; p < 2; ++p) {
      HW_ALIGNED int16_t moved[kArea];
      Move(frame, &area, 1 + p, HwMotionAt(frame, x, y), moved);
      CopyBlock(moved, area.width, area.height,
                walk->moved[p] + ((top * kSide + left) >> shift));
    }
  }
}

void HwPredictMoved(const HwWalk* walk, const HwSite* site,
                    const HwBlock* block, int plane, HwBase* base) {
  const HwArea* area = &site->area;
  base->stride = kSide;
  if (area->group == kChroma) {
    const int mask = HwSuperblockSide(walk->frame, kChroma) - 1;
    const int16_t* moved =
        walk->moved[plane] + (area->y & mask) * kSide + (area->x & mask);
    CopyBlock(moved, area->width, area->height, base->samples);
    return;
  }
  const HwMotion motion = HwMotionOf(walk->frame, site, block);
  Move(walk->frame, area, 0, &motion, base->samples);
}

// Half a sample apart, or from other pictures.
static int Parts(const HwMotion* a, const HwMotion* b) {
  int apart = a->sides != b->sides;
  for (int side = 0; side < kSides; ++side)
    apart |=
        a->sides >> side &
        (HwDistance(a->vectors[side], b->vectors[side]) >= kWholeSample / 2);
  return apart;
}

static void UnsettlePair(HwFrame* frame, ptrdiff_t a, ptrdiff_t b) {
  if (!Parts(frame->motions + a, frame->motions + b)) return;
  HwCell* cells = frame->cells[kLuma];
  cells[a].energies[0] |= cells[a].mode == kMoved;
  cells[b].energies[0] |= cells[b].mode == kMoved;
}

void HwUnsettleEdges(HwFrame* frame) {
  const ptrdiff_t stride = HwCellStride(frame, kLuma),
                  count = HwCellCount(frame, kLuma);
  for (ptrdiff_t row = 0; row < count; row += stride) {
    for (ptrdiff_t at = row; at < row + stride; ++at) {
      if (at > row) UnsettlePair(frame, at, at - 1);
      if (row > 0) UnsettlePair(frame, at, at - stride);
    }
  }
}
