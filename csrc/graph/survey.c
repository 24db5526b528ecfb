// Looks at a block's surroundings, and asks the network what to expect of it.

#include "graph/block.h"

enum { kUnit = 1 << kUnitBits };

void HwGatherBoundary(const HwSite* site, const int16_t* samples,
                      ptrdiff_t stride, int fallback, HwBoundary* boundary) {
  const HwArea* area = &site->area;
  const int width = area->width, height = area->height;
  const int overhang = HwOverhang(width, height);
  int16_t *corner = boundary->samples, *top = corner + kLines * kLines;
  int16_t *left = top + kLines * width, *right = left + kLines * height,
          *below = right + overhang;
  if (area->y > 0) {
    for (int x = 0; x < width; x += 4) {
      memcpy(top + x, samples - stride + x, 8);
      memcpy(top + width + x, samples - 2 * stride + x, 8);
    }
  }
  if (area->x > 0) {
    for (int y = 0; y < height; ++y) {
      left[y] = samples[y * stride - 1];
      left[height + y] = samples[y * stride - 2];
    }
  }
  if (area->x > 0 && area->y > 0) {
    memcpy(corner, samples - 2 * stride - 2, 4);
    memcpy(corner + 2, samples - stride - 2, 4);
  } else {
    const int16_t stand_in = area->x > 0   ? left[0]
                             : area->y > 0 ? top[0]
                                           : fallback;
    for (int i = 0; i < kLines * kLines; ++i) corner[i] = stand_in;
    for (int i = 0; area->y == 0 && i < kLines * width; ++i) top[i] = stand_in;
    for (int i = 0; area->x == 0 && i < kLines * height; ++i)
      left[i] = stand_in;
  }
  // What is not decoded of an overhang repeats the sample before it.
  int16_t last = top[width - 1];
  for (int i = 0; i < overhang; ++i) {
    right[i] = last =
        i < site->overhangs[0] ? samples[width + i - stride] : last;
  }
  last = left[height - 1];
  for (int i = 0; i < overhang; ++i) {
    below[i] = last =
        i < site->overhangs[1] ? samples[(height + i) * stride - 1] : last;
  }
  int sum = 0;
  for (int x = 0; x < width; ++x) sum += top[x];
  for (int y = 0; y < height; ++y) sum += left[y];
  const int16_t mean = boundary->mean = sum / (width + height);
  memset(below + overhang, 0, 12 * sizeof(*below));
  for (int16_t* at = corner; at < below + overhang; at += 8) {
    for (int i = 0; i < 8; ++i) at[i] -= mean;
  }
}

static void FindOverhangs(const HwWalk* walk, HwSite* site) {
  const HwArea* area = &site->area;
  const int overhang = HwOverhang(area->width, area->height);
  const int above = HwDecodedWidth(walk, area->group, area->y - 1);
  site->overhangs[0] = HwClamp(above - area->x - area->width, 0, overhang);
  int below = 0;
  while (area->x > 0 && below < overhang &&
         HwDecodedWidth(walk, area->group, area->y + area->height + below) >=
             area->x) {
    below += 4;
  }
  site->overhangs[1] = below;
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
    site->tokens[i] = cells[i]->token ^ tall;
    memcpy(site->inputs + kEmbedding * i,
           frame->model->embeddings[site->tokens[i]],
           kEmbedding * sizeof(int16_t));
  }
}

void HwSurvey(const HwWalk* walk, HwArea area, int level, HwSite* site) {
  const HwFrame* frame = walk->frame;
  const int group = area.group, tall = area.height > area.width;
  site->area = area;
  site->family = HwFamilyOf(area.width, area.height);
  site->tall = tall;
  site->level = level;
  FindOverhangs(walk, site);
  for (int p = 0; p < HwPlanesOf(group); ++p) {
    const HwPlane plane = frame->planes[group + p];
    HwGatherBoundary(site, HwSampleAt(plane, area.x, area.y), plane.stride,
                     group == kLuma ? kWhite / 2 : 0, &site->boundaries[p]);
  }
  int16_t* measures = site->inputs + kNeighbours * kEmbedding;
  LookAround(frame, site, measures);
  const float step = frame->steps[group][level];
  const int16_t* top = site->boundaries[0].samples + kLines * kLines;
  frame->kernels->describe(top, area.width, step, measures + 4 + 3 * tall);
  frame->kernels->describe(top + kLines * area.width, area.height, step,
                           measures + 7 - 3 * tall);
  measures[10] = HwRoughLog(step) - 7 * kUnit / 2;
  measures[11 + tall] = kUnit * (site->overhangs[0] > 0);
  measures[12 - tall] = kUnit * (site->overhangs[1] > 0);
  measures[13] = kUnit * walk->drawn;
  measures[14] = kUnit * (area.half == kFirstHalf);
  measures[15] = kUnit * (area.half == kSecondHalf);
  frame->kernels->infer(&frame->model->networks[group], site->family,
                        site->inputs, kInputs, site->logits);
}
