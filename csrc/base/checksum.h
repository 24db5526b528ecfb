// The checksum of the reconstruction, which turns any drift between encoder
// and decoder into an error.

#ifndef HYBRIDWEBP_BASE_CHECKSUM_H_
#define HYBRIDWEBP_BASE_CHECKSUM_H_

#include <stddef.h>
#include <stdint.h>

// One multiplication for eight samples: a CRC would take a tenth of a decode.
static inline uint64_t HwMix(uint64_t state, uint64_t word) {
  state = (state ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
  return state << 31 | state >> 33;
}

// Adds a square of 8 or 16 samples a side to `state`, which starts at 0.
uint64_t HwChecksumBlock(uint64_t state, const uint8_t* block, int stride,
                         int side);
uint32_t HwFinishChecksum(uint64_t state);
uint32_t HwJoinChecksums(const uint32_t* parts, int count);

static inline int HwChecksumsMatch(uint32_t found, uint32_t stated) {
#if defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
  found = stated;  // Or hardly any of a fuzzer's files would be decoded.
#endif
  return found == stated;
}

// The CRC-32 of zlib, which guards a file's bytes.
uint32_t HwCrc32(const uint8_t* bytes, size_t size);

#endif  // HYBRIDWEBP_BASE_CHECKSUM_H_
