// The motions that a block is likely to have, and what they tell the network.

#include "lossy/motion.h"

enum { kUnit = 1 << kUnitBits };

static HwPair Scaled(HwPair vector, int times, int over) {
  return HwVector(vector.parts[0] * times / over,
                  vector.parts[1] * times / over);
}

// What moves steadily would have this vector on the other side.
static void Mirror(const HwFrame* frame, int side, HwMotion* motion) {
  motion->vectors[!side] = Scaled(
      motion->vectors[side], -frame->distances[!side], frame->distances[side]);
}

HwMotion HwMotionOf(const HwFrame* frame, const HwSite* site,
                    const HwBlock* block) {
  HwMotion motion = site->candidates[block->candidate];
  if (!block->sides) return motion;
  motion.sides = block->sides;
  for (int side = 0; side < kSides; ++side) {
    const int16_t *from = motion.vectors[side].parts,
                  *change = block->changes[side].parts;
    motion.vectors[side] = HwVector(from[0] + change[0], from[1] + change[1]);
  }
  if (motion.sides != kFromBoth)
    Mirror(frame, motion.sides == kFromFuture, &motion);
  return motion;
}

// How the picture after, or else the one before, moved at the block's centre.
static HwMotion Remembered(const HwFrame* frame, const HwArea* area) {
  const int has_future = !!frame->references[kFuture];
  const HwFrame* other = frame->references[has_future];
  const HwPair vector =
      HwMotionAt(other, area->x + area->width / 2, area->y + area->height / 2)
          ->vectors[kPast];
  const int over = HwMax(other->distances[kPast], 1);
  return (HwMotion){{Scaled(vector, frame->distances[kPast], over),
                     Scaled(vector, -frame->distances[kFuture], over)},
                    has_future ? kFromBoth : kFromPast};
}

static void Add(HwMotion motion, HwMotion* list, int* count) {
  for (int i = 0; i < *count; ++i) {
    if (!memcmp(list + i, &motion, sizeof(motion))) return;
  }
  if (*count < kCandidates) list[(*count)++] = motion;
}

static void AddNeighbour(const HwWalk* walk, int x, int y, HwMotion* list,
                         int* count) {
  if (x >= 0 && x < HwDecodedWidth(walk, kLuma, y))
    Add(*HwMotionAt(walk->frame, x, y), list, count);
}

static HwMotion Between(HwMotion a, const HwMotion* b) {
  for (int i = 0; i < 4; ++i) {
    int16_t* part = &a.vectors[i / 2].parts[i % 2];
    *part = (*part + b->vectors[i / 2].parts[i % 2]) / 2;
  }
  a.sides |= b->sides;
  return a;
}

// Returns how many come from the first two neighbours.
static int ListCandidates(const HwWalk* walk, HwSite* site) {
  const int x = site->area.x, y = site->area.y, width = site->area.width,
            height = site->area.height;
  HwMotion* list = site->candidates;
  int count = 0;
  for (int i = 0; i < 2; ++i) {
    const int is_left = i != site->tall;
    AddNeighbour(walk, is_left ? x - 1 : x + width - 1,
                 is_left ? y + height - 1 : y - 1, list, &count);
  }
  const int adjacent = count;
  const HwMotion remembered = Remembered(walk->frame, &site->area);
  Add(remembered, list, &count);
  AddNeighbour(walk, x + width, y - 1, list, &count);
  AddNeighbour(walk, x - 1, y + height, list, &count);
  if (count > 1) Add(Between(list[0], list + 1), list, &count);
  AddNeighbour(walk, x - 1, y - 1, list, &count);
  for (int sides = remembered.sides; sides > 0; --sides)
    Add((HwMotion){{list[0].vectors[kPast], list[0].vectors[kFuture]}, sides},
        list, &count);
  const HwMotion still = {.sides = remembered.sides};
  while (count < kCandidates) list[count++] = still;
  return adjacent;
}

// The block where a vector leads, in whole samples and within the planes.
static HwPlane Near(const HwFrame* frame, int side, const HwArea* area,
                    HwPair vector) {
  const HwPlane luma = frame->references[side]->planes[0];
  const int x = HwClamp(area->x + ((vector.parts[0] + kWholeSample / 2) >> 3),
                        0, kSide * frame->columns - area->width),
            y = HwClamp(area->y + ((vector.parts[1] + kWholeSample / 2) >> 3),
                        0, kSide * frame->rows - area->height);
  return (HwPlane){HwSampleAt(luma, x, y), luma.stride};
}

static int Unlikeness(const HwFrame* frame, const HwSite* site, HwPlane a,
                      HwPlane b, int height) {
  const float noise =
      frame->steps[0][site->level] * (site->area.width * height) * 0x1p-4f;
  return HwRoughLog(frame->kernels->differ(a, b, site->area.width, height) +
                    noise) -
         HwRoughLog(noise);
}

static int Spread(HwPair a, HwPair b) {
  return HwRoughLog(HwDistance(a, b) + 1) / 2;
}

void HwSurveyMotion(const HwWalk* walk, HwSite* site) {
  const HwFrame* frame = walk->frame;
  const HwArea* area = &site->area;
  int16_t* hints = site->inputs + kInputs;
  memset(hints, 0, kHints * sizeof(*hints));
  hints[0] = HwRoughLog(frame->distances[kPast]);
  hints[1] = kUnit * !frame->references[kFuture];
  hints[2] =
      kUnit / 4 * (frame->parameters.coarsening + site->level - kMiddleLevel);
  if (area->group == kChroma) return;
  const int adjacent = ListCandidates(walk, site);
  const HwMotion* list = site->candidates;
  hints[3] = kUnit * (adjacent == 2);
  hints[4] = kUnit * (list[0].sides == kFromPast);
  hints[5] = kUnit * (list[0].sides == kFromFuture);
  hints[6] = Spread(list[0].vectors[kPast], (HwPair){{0, 0}});
  for (int i = 1; i < 4; ++i)
    hints[6 + i] = Spread(list[0].vectors[kPast], list[i].vectors[kPast]);
  const HwPlane past = Near(frame, kPast, area, list[0].vectors[kPast]);
  const HwPlane lower = {HwSampleAt(past, 0, 1), past.stride};
  hints[10] = Unlikeness(frame, site, past, lower, area->height - 1);
  if (!frame->references[kFuture]) return;
  for (int i = 0; i < 3; ++i) {
    hints[11 + i] = Unlikeness(
        frame, site, Near(frame, kPast, area, list[i].vectors[kPast]),
        Near(frame, kFuture, area, list[i].vectors[kFuture]), area->height);
  }
}

int HwMotionTokenOf(const HwCell* cell, int tall) {
  if (!cell->width) return 0;
  const int along = HwLogOfSide(tall ? cell->height : cell->width) - 2,
            across = HwLogOfSide(tall ? cell->width : cell->height) - 2;
  const int kind = (cell->mode == kMoved) + cell->is_steered;
  return 1 + 3 * (4 * along + across) + kind;
}
