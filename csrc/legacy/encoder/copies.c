// Finds earlier blocks that are exactly like the current one, as in text.

#include "legacy/encoder/encoder.h"

// 0 if the block is too plain to be worth a vector: every row or column equal.
HW_INLINE uint64_t Hash(const HwLegacySource* source, int x, int y, int side) {
  uint64_t hash = 0, first[2], changes_down = 0, changes_across = 0;
  memcpy(first, HwSourceAt(source, 0, x, y), side * sizeof(int16_t));
  HW_UNROLLED for (int row = 0; row < side; ++row) {
    uint64_t words[2];
    memcpy(words, HwSourceAt(source, 0, x, y + row), side * sizeof(int16_t));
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

static uint32_t* Slot(const HwCopyIndex* index, int side, uint64_t hash) {
  return &index->places[side / 8][hash >> (64 - index->bits)];
}

HW_INLINE void IndexBlocks(HwGraphEncoder* encoder, int side) {
  const int last_x = 16 * encoder->tile.mb_x + 16 - side;
  const int last_y = 16 * encoder->tile.mb_y + 16 - side;
  for (int y = HwMax(last_y - 15, 0); y <= last_y; ++y) {
    for (int x = HwMax(last_x - 15, 0); x <= last_x; ++x) {
      const uint64_t hash = Hash(encoder->source, x, y, side);
      if (hash) *Slot(&encoder->copies, side, hash) = (y << 16 | x) + 1;
    }
  }
}

void HwLegacyIndexCopies(HwGraphEncoder* encoder) {
  HwCopyIndex* index = &encoder->copies;
  if (!index->bits) {
    // A slot for every four to eight pixels: most blocks of a drawing are
    // plain.
    const HwLegacyFrame* frame = &encoder->tile.frame;
    index->bits = 31 - __builtin_clz(64 * frame->mb_columns * frame->mb_rows);
    for (int i = 0; i < 2; ++i) {
      index->places[i] = calloc((size_t)1 << index->bits, sizeof(uint32_t));
      if (!index->places[i]) encoder->tile.status = HW_OUT_OF_MEMORY;
    }
    if (encoder->tile.status != HW_OK) return;
  }
  IndexBlocks(encoder, 4);
  IndexBlocks(encoder, 8);
}

typedef struct {
  const HwGraphEncoder* encoder;
  const HwSite* site;
  HwVector* vectors;
  int count;
} Found;

static void Add(Found* found, HwVector vector) {
  for (int i = 0; i < found->count; ++i) {
    if (found->vectors[i].x == vector.x && found->vectors[i].y == vector.y) {
      return;
    }
  }
  const HwSite* site = found->site;
  if (HwLegacyCanCopy(&found->encoder->tile, site->x, site->y,
                      HwSide(site->kind), vector)) {
    found->vectors[found->count++] = vector;
  }
}

// Adds the vector to the last twin of one square within the block.
HW_INLINE void AddTwin(Found* found, int left, int top, int side) {
  const HwGraphEncoder* encoder = found->encoder;
  const int x = found->site->x + left, y = found->site->y + top;
  const uint64_t hash = Hash(encoder->source, x, y, side);
  const uint32_t place = hash ? *Slot(&encoder->copies, side, hash) : 0;
  if (!place) return;
  const int from_x = (place - 1) & 0xffff, from_y = (place - 1) >> 16;
  if (Hash(encoder->source, from_x, from_y, side) == hash) {
    Add(found, (HwVector){from_x - x, from_y - y});
  }
}

int HwLegacyFindCopies(const HwGraphEncoder* encoder, const HwSite* site,
                       HwVector vectors[kMaxCopies]) {
  Found found = {encoder, site, vectors, 0};
  for (int i = 0; i < kRecentVectors; ++i) {
    Add(&found, encoder->tile.recent.vectors[i]);
  }
  if (!encoder->copies.bits) return found.count;
  if (site->kind == kLuma4) {
    AddTwin(&found, 0, 0, 4);
  } else if (site->kind == kLuma8) {
    AddTwin(&found, 0, 0, 8);
    for (int i = 0; i < 4; ++i) AddTwin(&found, i % 2 * 4, i / 2 * 4, 4);
  } else {
    AddTwin(&found, 4, 4, 8);
    for (int i = 0; i < 4; ++i) AddTwin(&found, i % 2 * 8, i / 2 * 8, 8);
  }
  return found.count;
}
