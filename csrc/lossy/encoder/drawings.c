// Tells drawings and text from photos, by the runs of equal samples that a
// camera's noise never leaves.

#include "lossy/encoder/encoder.h"

// Of a quarter superblock's 512 pairs of neighbours.
enum { kPairs = 512, kDrawnPairs = 150, kTextPairs = 220, kPlainPairs = 490 };
enum { kSharpEdge = 24 * kLevel };

typedef struct {
  int equal, sharp;
} Pairs;

static Pairs CountPairs(HwPlane luma, int left, int top) {
  int16_t equal = 0, sharp = 0;
  for (int y = 0; y < 16; ++y) {
    const int16_t* row = HwSampleAt(luma, left, top + y);
    for (int x = 0; x < 16; ++x) {
      const int16_t across = row[x] - row[x + 1];
      equal += (row[x] == row[x + luma.stride]) + (across == 0);
      sharp += across > kSharpEdge;
    }
  }
  return (Pairs){equal, sharp};
}

int HwLooksDrawn(const HwSource* source, int x, int y) {
  for (int i = 0; i < 4; ++i) {
    if (CountPairs(source->planes[0], x + i % 2 * 16, y + i / 2 * 16).equal >
        kDrawnPairs)
      return 1;
  }
  return 0;
}

float HwDrawnShare(const HwLossyEncoder* encoder) {
  int drawn = 0, busy = 0;
  for (int row = 0; row < encoder->frame.rows; ++row) {
    for (int column = 0; column < encoder->frame.columns; ++column) {
      const Pairs pairs =
          CountPairs(encoder->source.planes[0], kSide * column + row % 2 * 16,
                     kSide * row + column % 2 * 16);
      busy += pairs.equal < kPlainPairs;
      drawn += pairs.equal < kPlainPairs && pairs.equal > kTextPairs &&
               pairs.sharp > 2;
    }
  }
  return (float)drawn / HwMax(busy, 1);
}

int HwCommonestColour(const HwSource* source, const HwArea* area,
                      HwPair* colour) {
  const HwPlane first = source->planes[area->group],
                second = source->planes[2 * area->group];
  // Boyer and Moore's vote finds a majority, and mostly also a smaller share.
  int16_t a = 0, b = 0;
  for (int y = 0, lead = 0; y < area->height; ++y) {
    const int16_t *as = HwSampleAt(first, area->x, area->y + y),
                  *bs = HwSampleAt(second, area->x, area->y + y);
    for (int x = y & 1; x < area->width; x += 2) {
      if (lead == 0) a = as[x], b = bs[x];
      lead += as[x] == a && bs[x] == b ? 2 : -1;
    }
  }
  int count = 0;
  for (int y = 0; y < area->height; ++y) {
    const int16_t *as = HwSampleAt(first, area->x, area->y + y),
                  *bs = HwSampleAt(second, area->x, area->y + y);
    for (int x = 0; x < area->width; ++x) count += (as[x] == a) & (bs[x] == b);
  }
  *colour = (HwPair){{HwClamp(a, -kWhite, kWhite),
                      area->group == kLuma ? 0 : HwClamp(b, -kWhite, kWhite)}};
  return count;
}
