// A second network, which also sees the source, says what is worth trying.

#include <math.h>

#include "lossy/encoder/encoder.h"

static int Contrast(float difference, float noise) {
  return (HwRoughLog(difference * difference + noise) - HwRoughLog(noise)) / 2;
}

void HwAdvise(const HwSearch* search, HwSite* site, HwInference* advice) {
  const HwFrame* frame = search->walk.frame;
  const HwArea* area = &site->area;
  const int mask = HwSuperblockSide(frame, area->group) - 1, tall = site->tall;
  const int across = area->width / 4, down = area->height / 4;
  const float step = frame->steps[area->group][site->level];
  const float samples = 4 * across * down, noise = step * step * 0x1p-6f;
  int16_t* hints = site->inputs + kInputs;
  float means[4];
  for (int i = 0; i < 4; ++i) {
    const int x = (area->x & mask) / 2 + (tall ? i / 2 : i % 2) * across;
    const int y = (area->y & mask) / 2 + (tall ? i % 2 : i / 2) * down;
    const float (*upper)[4] = search->slopes.sums[y] + x,
                (*lower)[4] = search->slopes.sums[y + down] + x;
    float sums[4];
    for (int t = 0; t < 4; ++t)
      sums[t] =
          (lower[across][t] - lower[0][t]) - (upper[across][t] - upper[0][t]);
    HwDescribeSlopes(HwPositive(sums[tall]), HwPositive(sums[!tall]), sums[2],
                     4 * noise * samples, hints + 3 * i);
    hints[3 * i + 2] =
        HwClamp(hints[3 * i + 2], -(2 << kUnitBits), 2 << kUnitBits);
    means[i] = sums[3] / samples - site->boundaries[0].mean;
  }
  hints[12] = Contrast(means[0] + means[1] + means[2] + means[3], 16 * noise);
  hints[13] = Contrast(means[0] - means[1] + means[2] - means[3], 16 * noise);
  hints[14] = Contrast(means[0] + means[1] - means[2] - means[3], 16 * noise);
  hints[15] = Contrast(means[0] - means[1] - means[2] + means[3], 16 * noise);
  frame->kernels->infer(&frame->model->advisers[area->group], site->family,
                        site->inputs, kInputs + kHints, advice);
}

void HwPriceTree(const HwLossyEncoder* encoder, const int16_t* logits,
                 int count, float* prices) {
  prices[1] = 0;
  for (int at = 1; at < count; ++at) {
    const float* bits = HwPricesOf(encoder, logits[at - 1]);
    prices[2 * at] = prices[at] + bits[0];
    prices[2 * at + 1] = prices[at] + bits[1];
  }
}

void HwPriceSplits(const HwLossyEncoder* encoder, const HwSite* site,
                   const int16_t* advice, float prices[kSplits]) {
  const int crosswise = HwCrosswise(site),
            lengthwise = kSideBySide + kStacked - crosswise;
  const int order[kSplits] = {kWhole, kQuarters, lengthwise, crosswise};
  const int nodes[kSplits - 1] = {kSplitNode, kQuarterNode, kLengthwiseNode};
  for (int split = 0; split < kSplits; ++split) prices[split] = INFINITY;
  // The last split that is possible needs no node.
  int last = kSplits - 1;
  while (last > 0 && !HwMaySplit(&encoder->frame, &site->area, order[last]))
    --last;
  float so_far = 0;
  for (int i = 0; i < last; ++i) {
    if (i > 0 && !HwMaySplit(&encoder->frame, &site->area, order[i])) continue;
    const float* bits = HwPricesOf(encoder, advice[nodes[i]]);
    prices[order[i]] = so_far + bits[i > 0];
    so_far += bits[i == 0];
  }
  prices[order[last]] = so_far;
}
