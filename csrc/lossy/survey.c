// Looks at a block's surroundings, and asks the network what to expect of it.

#include "lossy/motion.h"

enum { kUnit = 1 << kUnitBits };

static void FindOverhangs(const HwWalk* walk, HwSite* site) {
  const HwArea* area = &site->area;
  const int overhang = HwOverhang(area->width, area->height);
  const int above = HwDecodedWidth(walk, area->group, area->y - 1);
  site->surroundings.overhangs[0] =
      HwClamp(above - area->x - area->width, 0, overhang);
  // The cells to the left that are decoded, from the superblock's top down.
  const int side = HwSuperblockSide(walk->frame, area->group),
            x = area->x & (side - 1);
  const uint64_t column = walk->decoded[area->group] >> (x / 4 - (x > 0)) &
                          UINT64_C(0x0101010101010101);
  const int left = area->x == 0 ? 0
                   : x == 0
                       ? side
                       : 4 * (int)(column * UINT64_C(0x0101010101010101) >> 56);
  site->surroundings.overhangs[1] =
      HwClamp(left - (area->y & (side - 1)) - area->height, 0, overhang);
}

static const HwCell* CellOrNone(const HwFrame* frame, int group, int x, int y) {
  static const HwCell kNone;
  return x < 0 || y < 0 ? &kNone : HwCellAt(frame, group, x, y);
}

// Sets the tokens, and four measures of their blocks.
static void LookAround(const HwFrame* frame, HwSite* site, int16_t* measures) {
  const HwArea* area = &site->area;
  const int x = area->x, y = area->y, width = area->width,
            height = area->height;
  const int tall = site->tall;
  const HwCell* cells[kNeighbours];
  if (area->group == kLuma) {
    for (int i = 0; i < 2; ++i) {
      cells[2 * tall + i] =
          CellOrNone(frame, kLuma, x + i * (width - 1), y - 1);
      cells[2 * !tall + i] =
          CellOrNone(frame, kLuma, x - 1, y + i * (height - 1));
    }
    for (int i = 0; i < kNeighbours; ++i) measures[i] = cells[i]->energies[0];
  } else {
    const int scale = 1 << frame->shifts[kChroma];
    cells[tall] = CellOrNone(frame, kChroma, x + width / 2, y - 1);
    cells[!tall] = CellOrNone(frame, kChroma, x - 1, y + height / 2);
    cells[2] = HwCellAt(frame, kLuma, scale * (x + width / 4),
                        scale * (y + height / 4));
    cells[3] = HwCellAt(frame, kLuma, scale * (x + width * 3 / 4),
                        scale * (y + height * 3 / 4));
    for (int p = 0; p < 2; ++p)
      measures[p] = (cells[0]->energies[p] + cells[1]->energies[p]) / 2;
    measures[2] = (cells[2]->energies[0] + cells[3]->energies[0]) / 2;
    measures[3] =
        kUnit * ((cells[0]->link != kUnlinked) + (cells[1]->link != kUnlinked));
  }
  for (int i = 0; i < kNeighbours; ++i) {
    site->tokens[i] = site->is_moving ? HwMotionTokenOf(cells[i], tall)
                                      : cells[i]->token ^ tall;
    memcpy(site->inputs + kEmbedding * i,
           (site->is_moving ? frame->model->motion_embeddings
                            : frame->model->embeddings)[site->tokens[i]],
           kEmbedding * sizeof(int16_t));
  }
}

static const HwNetwork* NetworkOf(const HwFrame* frame, const HwSite* site) {
  return (site->is_moving ? frame->model->movers : frame->model->networks) +
         site->area.group;
}

static void Infer(const HwFrame* frame, HwSite* site) {
  frame->kernels->infer(NetworkOf(frame, site), site->family, site->inputs,
                        site->is_moving ? kInputs + kHints : kInputs,
                        &site->inference);
}

void HwSurvey(const HwWalk* walk, HwArea area, int level, HwSite* site) {
  const HwFrame* frame = walk->frame;
  HwPlaceSite(area, level, HwIsMoving(frame), site);
  const int group = area.group, tall = site->tall;
  site->surroundings = (HwSurroundings){
      .samples = HwSampleAt(frame->planes[group], area.x, area.y),
      .stride = frame->planes[group].stride,
      .width = area.width,
      .height = area.height,
      .has_left = area.x > 0,
      .has_top = area.y > 0,
      .fallback = group == kLuma ? kWhite / 2 : 0};
  FindOverhangs(walk, site);
  int16_t* measures = site->inputs + kNeighbours * kEmbedding;
  const float step = frame->steps[group][level];
  LookAround(frame, site, measures);
  measures[10] = HwRoughLog(step) - 7 * kUnit / 2;
  measures[11 + tall] = kUnit * (site->surroundings.overhangs[0] > 0);
  measures[12 - tall] = kUnit * (site->surroundings.overhangs[1] > 0);
  measures[13] = kUnit * walk->drawn;
  measures[14] = kUnit * (area.half == kFirstHalf);
  measures[15] = kUnit * (area.half == kSecondHalf);
  frame->kernels->describe(&site->surroundings, step, measures + 4);
  if (site->is_moving) HwSurveyMotion(walk, site);
  Infer(frame, site);
}

void HwSurveyAsStill(const HwWalk* walk, HwSite* site) {
  site->is_moving = 0;
  LookAround(walk->frame, site, site->inputs + kNeighbours * kEmbedding);
  Infer(walk->frame, site);
  HwInferRest(walk, site);
}

void HwInferRest(const HwWalk* walk, HwSite* site) {
  const HwFrame* frame = walk->frame;
  frame->kernels->infer_rest(
      NetworkOf(frame, site), site->family,
      site->is_moving ? kOutputs - kModeTree
                      : HwTrainedModes(&frame->model->header, site->family),
      walk->drawn, &site->inference);
}

void HwGatherBoundaries(const HwFrame* frame, HwSite* site) {
  const HwArea* area = &site->area;
  frame->kernels->gather(&site->surroundings, &site->boundaries[0]);
  if (area->group == kLuma) return;
  HwSurroundings other = site->surroundings;
  other.samples = HwSampleAt(frame->planes[2], area->x, area->y);
  frame->kernels->gather(&other, &site->boundaries[1]);
  if (!HwLearns(frame)) return;
  other.samples = HwSampleAt(frame->planes[kGuide], area->x, area->y);
  other.fallback = kWhite / 2;
  frame->kernels->gather(&other, &site->boundaries[kGuideBoundary]);
}
