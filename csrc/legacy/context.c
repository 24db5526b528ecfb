// What is known of a block before it is coded: its boundary and its contexts.

#include <stdlib.h>

#include "legacy/syntax.h"

const uint8_t kHwLegacyBandOf[kMaxPixels + 1] = {
    [0] = 0,           [1] = 1,
    [2] = 2,           [3] = 3,
    [4 ... 5] = 4,     [6 ... 7] = 5,
    [8 ... 10] = 6,    [11 ... 14] = 7,
    [15 ... 20] = 8,   [21 ... 29] = 9,
    [30 ... 42] = 10,  [43 ... 63] = 11,
    [64 ... 99] = 12,  [100 ... 159] = 13,
    [160 ... 256] = 14};

// The position of a luma cell in its macroblock's coding order.
static int CodingOrder(int x, int y) {
  return (x >> 2 & 1) | (y >> 1 & 2) | (x >> 1 & 4) | (y & 8);
}

// Whether the luma sample at (x, y), next to the current macroblock or in it,
// is decoded before the block at (block_x, block_y).
HW_INLINE int IsDecoded(const HwGraphTile* tile, int x, int y, int block_x,
                        int block_y) {
  if (x >= 16 * tile->frame.mb_columns) return 0;
  if (y >> 4 != tile->mb_y) return y >> 4 < tile->mb_y;
  if (x >> 4 != tile->mb_x) return x >> 4 < tile->mb_x;
  return CodingOrder(x, y) < CodingOrder(block_x, block_y);
}

HW_INLINE void Gather(const HwGraphTile* tile, const uint8_t* block, int stride,
                      int side, int luma_side, int x, int y,
                      HwBoundary* boundary) {
  const int below = side / 2, length = side * 7 / 2;
  uint8_t samples[kMaxBoundary + 1];
  uint8_t* corner = samples + side + below;
  if (x > 0) {
    const int more = IsDecoded(tile, x - 1, y + luma_side, x, y);
    HW_UNROLLED for (int i = 0; i < side; ++i) corner[-1 - i] =
        block[i * stride - 1];
    HW_UNROLLED for (int i = 0; i < below; ++i) {
      corner[-1 - side - i] = block[(more ? side + i : side - 1) * stride - 1];
    }
  } else {
    memset(samples, y > 0 ? block[-stride] : 128, side + below);
  }
  if (y > 0) {
    corner[0] = block[-stride - (x > 0)];
    memcpy(corner + 1, block - stride, side);
    if (IsDecoded(tile, x + luma_side, y - 1, x, y)) {
      memcpy(corner + 1 + side, block - stride + side, side);
    } else {
      memset(corner + 1 + side, block[side - 1 - stride], side);
    }
  } else {
    memset(corner, corner[-1], 2 * side);
  }
  int sum = side, left = 0, top = 0;
  HW_UNROLLED for (int i = 1; i <= side; ++i) {
    sum += corner[i] + corner[-i];
    left += abs(corner[-i] - corner[1 - i]);
    top += abs(corner[i] - corner[i - 1]);
  }
  boundary->left_variation = left;
  boundary->top_variation = top;
  const int mean = boundary->mean = sum / (2 * side);
  HW_UNROLLED for (int i = 0; i < length; ++i) boundary->samples[i] =
      samples[i] - mean;
}

// (x, y) is the block's place in luma, and `block` its first sample.
static void GatherAt(const HwGraphTile* tile, const uint8_t* block, int stride,
                     int kind, int x, int y, HwBoundary* boundary) {
  // Constant sides let the compiler unroll each case.
  if (kind == kLuma4) {
    Gather(tile, block, stride, 4, 4, x, y, boundary);
  } else if (kind == kLuma16) {
    Gather(tile, block, stride, 16, 16, x, y, boundary);
  } else {
    Gather(tile, block, stride, 8, kind == kChroma ? 16 : 8, x, y, boundary);
  }
}

void HwLegacyGatherGuideBoundary(const HwGraphTile* tile,
                                 HwBoundary* boundary) {
  GatherAt(tile, HwPixel(tile->guide, 8 * tile->mb_x, 0), tile->guide.stride,
           kChroma, 16 * tile->mb_x, 16 * tile->mb_y, boundary);
}

static HwSideContext Context(const HwGraphTile* tile, int kind, int first,
                             int second, int slope, int energy) {
  int16_t (*rows)[kNodes] = tile->probabilities->logits[kind];
  return (HwSideContext){{rows[first], rows[kModeSlots + second],
                          rows[2 * kModeSlots + slope],
                          rows[2 * kModeSlots + kSlopeSlots + energy]}};
}

static int SlopeClass(int slope) {
  return (slope >= 4) + (slope >= 12) + (slope >= 36);
}

static int EnergyClass(int energy) {
  return energy ? HwMin(32 - __builtin_clz((energy + 3) >> 2), 7) : 0;
}

// Fills in the rest of a site that has its place. `energy` is the sum of two
// neighbours', and `first` and `second` are mode slots.
static void Survey(const HwGraphTile* tile, int first, int second, int energy,
                   HwSite* site) {
  static const uint8_t kNeighbourClass[kEnergySlots] = {0, 1, 1, 2, 2, 3, 4, 5};
  const HwLegacyPlane plane = tile->frame.planes[site->plane];
  const int side = HwSide(site->kind), chroma = site->kind == kChroma;
  GatherAt(tile, HwPixel(plane, site->x, site->y), plane.stride, site->kind,
           site->x << chroma, site->y << chroma, &site->boundary);
  site->step = tile->macroblock->steps[chroma];
  // Mean slopes, in sixteenths of a step.
  const int left =
      (site->boundary.left_variation << (kStepBits + 4)) / (side * site->step);
  const int above =
      (site->boundary.top_variation << (kStepBits + 4)) / (side * site->step);
  site->first_mean =
      HwMin((left + above) * side / 4, kMaxMagnitude << kMeanBits);
  site->neighbour_class = kNeighbourClass[EnergyClass(energy)];
  site->context =
      Context(tile, site->kind, first, second,
              4 * SlopeClass(above) + SlopeClass(left), EnergyClass(energy));
}

static int SlotOf(const HwLegacyCell* cell) {
  return cell ? HwModeSlot(cell->size / 8, cell->mode) : 0;
}

void HwLegacySurveyLuma(const HwGraphTile* tile, int kind, int x, int y,
                        HwSite* site) {
  const int half = HwSide(kind) / 2;
  const HwLegacyCell* above =
      y ? HwLegacyCellAt(&tile->frame, x + half, y - 1) : NULL;
  const HwLegacyCell* left =
      x ? HwLegacyCellAt(&tile->frame, x - 1, y + half) : NULL;
  const int energy = (above ? above->energy : 0) + (left ? left->energy : 0);
  site->kind = kind;
  site->plane = 0;
  site->x = x;
  site->y = y;
  Survey(tile, SlotOf(above), SlotOf(left), energy << !(above && left), site);
}

void HwLegacySurveyChroma(const HwGraphTile* tile, int plane, HwSite* site) {
  const HwLegacyMacroblock* own = tile->macroblock;
  const HwLegacyMacroblock* above =
      tile->mb_y ? own - tile->frame.mb_columns : NULL;
  const HwLegacyMacroblock* left = tile->mb_x ? own - 1 : NULL;
  int energy = (above ? above->chroma_energy[plane - 1] : 0) +
               (left ? left->chroma_energy[plane - 1] : 0);
  if (plane == 2) energy = (energy + 1) / 2 + own->chroma_energy[0];
  site->kind = kChroma;
  site->plane = plane;
  site->x = 8 * tile->mb_x;
  site->y = 8 * tile->mb_y;
  const HwLegacyCell* luma =
      HwLegacyCellAt(&tile->frame, 2 * site->x + 8, 2 * site->y + 8);
  const int beside =
      left ? HwModeSlot(left->chroma_link != kUnlinked, left->chroma_mode) : 0;
  Survey(tile, SlotOf(luma), beside, energy, site);
}

HwSideContext HwLegacyStepContext(const HwGraphTile* tile) {
  const HwLegacyMacroblock* own = tile->macroblock;
  const int columns = tile->frame.mb_columns;
  const int has_left = tile->mb_x > 0, has_above = tile->mb_y > 0;
  const int has_right = has_above && tile->mb_x + 1 < columns;
  return Context(tile, kChroma, has_above ? own[-columns].step_level + 1 : 0,
                 has_left ? own[-1].step_level + 1 : 0,
                 has_right ? own[1 - columns].step_level + 1 : 0,
                 has_above && has_left ? own[-1 - columns].step_level : 0);
}
