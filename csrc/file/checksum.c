#include "file/checksum.h"

#include <string.h>

#include "common.h"

// One multiplication for eight samples: a CRC would take a tenth of a decode.
static uint64_t Mix(uint64_t state, uint64_t word) {
  state = (state ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
  return state << 31 | state >> 33;
}

uint64_t HwChecksumBlock(uint64_t state, const uint8_t* block, int stride,
                         int side) {
  for (int y = 0; y < side; ++y, block += stride) {
    for (int x = 0; x < side; x += 8) {
      uint64_t word;
      memcpy(&word, block + x, sizeof(word));
      state = Mix(state, word);
    }
  }
  return state;
}

uint32_t HwFinishChecksum(uint64_t state) {
  return (uint32_t)(state ^ state >> 32);
}

uint32_t HwJoinChecksums(const uint32_t* tiles, int count) {
  uint64_t state = 0;
  for (int i = 0; i < count; ++i) state = Mix(state, tiles[i]);
  return HwFinishChecksum(state);
}
