#include "base/checksum.h"

#include <string.h>

#include "base/common.h"

uint64_t HwChecksumBlock(uint64_t state, const uint8_t* block, int stride,
                         int side) {
  for (int y = 0; y < side; ++y, block += stride) {
    for (int x = 0; x < side; x += 8) {
      uint64_t word;
      memcpy(&word, block + x, sizeof(word));
      state = HwMix(state, word);
    }
  }
  return state;
}

uint32_t HwFinishChecksum(uint64_t state) {
  return (uint32_t)(state ^ state >> 32);
}

uint32_t HwJoinChecksums(const uint32_t* parts, int count) {
  uint64_t state = 0;
  for (int i = 0; i < count; ++i) state = HwMix(state, parts[i]);
  return HwFinishChecksum(state);
}

// tables[n][byte] is the CRC of the byte and then n zeros. Making them takes
// as long as using them on two kilobytes.
static void MakeCrcTables(uint32_t tables[8][256]) {
  uint32_t crc = 1;
  for (int n = 0; n < 8; ++n) {
    tables[n][0] = 0;
    for (int bit = 128; bit > 0; bit /= 2) {
      crc = crc >> 1 ^ (crc & 1 ? 0xedb88320u : 0);
      for (int i = 0; i < 256; i += 2 * bit)
        tables[n][i + bit] = tables[n][i] ^ crc;
    }
  }
}

uint32_t HwCrc32(const uint8_t* bytes, size_t size) {
  uint32_t tables[8][256], crc = UINT32_MAX;
  MakeCrcTables(tables);
  for (; size >= 8; size -= 8, bytes += 8) {
    uint64_t word;
    memcpy(&word, bytes, sizeof(word));
    word ^= crc;
    crc = 0;
    HW_UNROLLED for (int n = 0; n < 8; ++n) crc ^=
        tables[7 - n][word >> 8 * n & 255];
  }
  for (; size > 0; --size) crc = crc >> 8 ^ tables[0][(crc ^ *bytes++) & 255];
  return ~crc;
}
