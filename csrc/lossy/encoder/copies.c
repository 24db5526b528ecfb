// Finds earlier blocks that are exactly like the current one, as in text.

#include "lossy/encoder/encoder.h"

// 0 if the square is too plain to be worth a vector: every row or column equal.
HW_INLINE uint64_t Hash(HwPlane luma, int x, int y, int side) {
  uint64_t hash = 0, first[2], changes_down = 0, changes_across = 0;
  memcpy(first, HwSampleAt(luma, x, y), side * sizeof(int16_t));
  HW_UNROLLED for (int row = 0; row < side; ++row) {
    uint64_t words[2];
    memcpy(words, HwSampleAt(luma, x, y + row), side * sizeof(int16_t));
    HW_UNROLLED for (int i = 0; i < side / 4; ++i) {
      hash =
          (hash << 23 | hash >> 41) + words[i] * UINT64_C(0x9e3779b97f4a7c15);
      changes_down |= words[i] ^ first[i];
      changes_across |= words[i] ^ (words[0] << 16 | words[0] >> 48);
    }
  }
  if (!changes_down || !changes_across) return 0;
  return hash * UINT64_C(0xff51afd7ed558ccd) | 1;
}

// The last few places with a hash, the newest first, each plus one.
enum { kTwins = 4 };

static uint32_t* Slot(const HwCopyIndex* index, int side, uint64_t hash) {
  return &index->places[side / 8][kTwins * (hash >> (64 - index->bits))];
}

HwStatus HwOpenCopyIndex(HwLossyEncoder* encoder) {
  // A place for every four to eight pixels: most of a drawing is plain.
  HwCopyIndex* index = &encoder->copies;
  index->bits = HwLog2(64 * encoder->frame.columns * encoder->frame.rows);
  for (int i = 0; i < 2; ++i)
    index->places[i] = calloc((size_t)kTwins << index->bits, sizeof(uint32_t));
  return index->places[0] && index->places[1] ? HW_OK : HW_OUT_OF_MEMORY;
}

HW_INLINE void IndexSquares(HwSearch* search, int side) {
  const HwLossyEncoder* encoder = search->encoder;
  const int last_x = kSide * (search->walk.column + 1) - side,
            last_y = kSide * (search->walk.row + 1) - side;
  for (int y = HwMax(last_y - kSide + 1, 0); y <= last_y; ++y) {
    for (int x = HwMax(last_x - kSide + 1, 0); x <= last_x; ++x) {
      const uint64_t hash = Hash(encoder->source.planes[0], x, y, side);
      if (!hash) continue;
      uint32_t* slot = Slot(&encoder->copies, side, hash);
      memmove(slot + 1, slot, (kTwins - 1) * sizeof(*slot));
      slot[0] = ((uint32_t)y << 16 | x) + 1;
    }
  }
}

void HwIndexCopies(HwSearch* search) {
  IndexSquares(search, 4);
  IndexSquares(search, 8);
}

// The few vectors whose source is most like the block's.
typedef struct {
  const HwSearch* search;
  const HwArea* area;
  int count;
  HwPair vectors[kMaxCopies + 1];
  int scores[kMaxCopies + 1];
} Found;

static void Add(Found* found, HwPair vector, int handicap) {
  const HwArea* area = found->area;
  for (int i = 0; i < found->count; ++i) {
    if (HwSamePair(found->vectors[i], vector)) return;
  }
  if (!HwCanCopy(&found->search->walk, area, vector)) return;
  const HwPlane luma = found->search->encoder->source.planes[0];
  const ptrdiff_t offset = vector.parts[1] * luma.stride + vector.parts[0];
  int score = handicap;
  for (int y = 0; y < area->height; ++y) {
    const int16_t* row = HwSampleAt(luma, area->x, area->y + y);
    for (int x = 0; x < area->width; ++x)
      score += abs(row[x] - row[x + offset]);
  }
  int at = found->count;
  for (; at > 0 && found->scores[at - 1] > score; --at) {
    found->vectors[at] = found->vectors[at - 1];
    found->scores[at] = found->scores[at - 1];
  }
  found->vectors[at] = vector;
  found->scores[at] = score;
  found->count = HwMin(found->count + 1, kMaxCopies);
}

// Adds the vectors to the last twins of one square within the block.
HW_INLINE void AddTwins(Found* found, int left, int top, int side,
                        int handicap) {
  const HwLossyEncoder* encoder = found->search->encoder;
  const int x = found->area->x + left, y = found->area->y + top;
  const uint64_t hash = Hash(encoder->source.planes[0], x, y, side);
  const uint32_t* slot = Slot(&encoder->copies, side, hash);
  for (int way = 0; hash && way < kTwins && slot[way]; ++way) {
    const int dx = (int)((slot[way] - 1) & 0xffff) - x,
              dy = (int)((slot[way] - 1) >> 16) - y;
    if (abs(dx) <= kMaxVector && abs(dy) <= kMaxVector)
      Add(found, (HwPair){{dx, dy}}, handicap + way);
  }
}

int HwFindCopies(const HwSearch* search, const HwArea* area,
                 HwPair vectors[kMaxCopies]) {
  Found found = {.search = search, .area = area};
  const int step = search->walk.frame->steps[0][search->walk.level];
  for (int i = 0; i < kRecentPairs; ++i)
    Add(&found, search->coder.strand->recent.pairs[kVectorList][i],
        i * step / 2);
  const int across = HwMin(area->width, 8), down = HwMin(area->height, 8);
  for (int y = 0; search->encoder->copies.bits && y < area->height; y += down) {
    for (int x = 0; x < area->width; x += across) {
      if (across == 8 && down == 8) AddTwins(&found, x, y, 8, 8 * step);
      if (area->width * area->height > 128) continue;
      for (int i = 0; i < across * down / 16; ++i)
        AddTwins(&found, x + i % (across / 4) * 4, y + i / (across / 4) * 4, 4,
                 8 * step);
    }
  }
  memcpy(vectors, found.vectors, found.count * sizeof(HwPair));
  return found.count;
}
