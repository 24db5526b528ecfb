// Reads the .hwebp container. docs/format.md defines it.

#include <string.h>

#include "common.h"

static const uint8_t kMagic[4] = {0x89, 'H', 'W', 'P'};

enum {
  kVersionOffset = 12,  // All that precedes it is the same in every version.
  kCommonHeaderSize = 30,
  kPaperHeaderSize = 35,
  kMaxLengthBytes = 5,
};

static uint32_t Read16(const uint8_t* p) { return p[0] | (uint32_t)p[1] << 8; }
static uint32_t Read32(const uint8_t* p) {
  return Read16(p) | Read16(p + 2) << 16;
}

static int InRange(int value, int low, int high) {
  return value >= low && value <= high;
}

static HwStatus ParsePaperFields(const uint8_t* file, size_t size,
                                 HwHeader* header) {
  if (size < kPaperHeaderSize) return HW_DAMAGED;
  if (header->model > HW_MODEL_DCT) return HW_NEWER;
  header->samples = file[30];
  memcpy(&header->rho, file + 31, sizeof(header->rho));
  const int valid = InRange(header->samples, 1, HW_MAX_SAMPLES) &&
                    header->rho >= 0 && header->rho <= HW_MAX_RHO;
  return valid ? HW_OK : HW_DAMAGED;
}

static HwStatus ParseHeader(const uint8_t* file, size_t size,
                            HwHeader* header) {
  if (file[kVersionOffset] > HW_FORMAT_VERSION) return HW_NEWER;
  if (file[kVersionOffset] == 0 || size < kCommonHeaderSize) return HW_DAMAGED;
  *header = (HwHeader){
      .profile = file[13],
      .flags = file[14],
      .width = Read16(file + 15),
      .height = Read16(file + 17),
      .tile_mb_rows = Read16(file + 19),
      .K = file[21],
      .method = file[22],
      .quality = Read16(file + 23),
      .model = file[25],
      .checksum = Read32(file + 26),
  };
  const int paper = header->profile == HW_PROFILE_PAPER;
  const int known_flags = HW_FLAG_GREY | HW_FLAG_ALPHA |
                          (paper ? HW_FLAG_OWN_ENGINE | HW_FLAG_LAGRANGIAN : 0);
  if (header->profile > HW_PROFILE_GRAPH || header->flags & ~known_flags) {
    return HW_NEWER;
  }
  if (!InRange(header->width, 1, HW_MAX_SIDE) ||
      !InRange(header->height, 1, HW_MAX_SIDE) || header->tile_mb_rows == 0 ||
      header->K > 16) {
    return HW_DAMAGED;
  }
  return paper ? ParsePaperFields(file, size, header) : HW_OK;
}

int HwNextChunk(const uint8_t* file, size_t size, size_t* position,
                HwChunk* chunk) {
  size_t at = *position;
  if (at >= size) return 0;
  chunk->tag = file[at++];
  uint64_t length = 0;
  for (int i = 0, more = 1; more; ++i) {
    if (at == size || i == kMaxLengthBytes) return 0;
    length |= (uint64_t)(file[at] & 127) << 7 * i;
    more = file[at++] & 128;
  }
  if (length > size - at) return 0;
  chunk->offset = at;
  chunk->size = length;
  *position = at + length;
  return 1;
}

static HwStatus CheckChunks(const uint8_t* file, size_t size, size_t position,
                            const HwHeader* header) {
  size_t tiles = 0, alphas = 0;
  HwChunk chunk;
  while (HwNextChunk(file, size, &position, &chunk)) {
    if (chunk.tag == 'T') {
      ++tiles;
    } else if (chunk.tag == 'A') {
      ++alphas;
    } else if (!InRange(chunk.tag, 'a', 'z')) {
      return HW_NEWER;  // Only lower-case chunks may be skipped.
    }
  }
  const int complete = position == size &&
                       tiles == (size_t)HwTileCount(header) &&
                       alphas == (header->flags & HW_FLAG_ALPHA ? tiles : 0);
  return complete ? HW_OK : HW_DAMAGED;
}

HwStatus HwParseContainer(const uint8_t* file, size_t size, HwHeader* header,
                          size_t* position) {
  if (size == 0) return HW_TRUNCATED;
  if (memcmp(file, kMagic, size < sizeof(kMagic) ? size : sizeof(kMagic))) {
    return HW_FOREIGN;
  }
  if (size <= kVersionOffset || size < Read32(file + 4)) return HW_TRUNCATED;
  if (size > Read32(file + 4)) return HW_DAMAGED;
  const HwStatus status = ParseHeader(file, size, header);
  if (status != HW_OK) return status;
  *position = header->profile == HW_PROFILE_PAPER ? kPaperHeaderSize
                                                  : kCommonHeaderSize;
  return CheckChunks(file, size, *position, header);
}
