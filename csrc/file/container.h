// The container's constants, and what a header says of the chunks after it.

#ifndef HYBRIDWEBP_FILE_CONTAINER_H_
#define HYBRIDWEBP_FILE_CONTAINER_H_

#include "common.h"

// These are the same in every version.
enum { kSizeOffset = 4, kCrcOffset = 8, kVersionOffset = 12 };
enum { kColourTag = 'T', kAlphaTag = 'A', kMaxLengthBytes = 5 };
enum { kLegacyModel = 1, kNewestModel = 2 };

HW_INLINE int HwChannelCount(const HwHeader* header) {
  return (header->flags & HW_FLAG_GREY ? 1 : 3) +
         !!(header->flags & HW_FLAG_ALPHA);
}

// The lossless coder takes alpha along with colour.
HW_INLINE int HwHasAlphaChunks(const HwHeader* header) {
  return header->flags & HW_FLAG_ALPHA && !(header->flags & HW_FLAG_LOSSLESS);
}

HW_INLINE int HwChecksumsMatch(uint32_t found, uint32_t stated) {
#if defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
  found = stated;  // Or hardly any of a fuzzer's files would be decoded.
#endif
  return found == stated;
}

#endif  // HYBRIDWEBP_FILE_CONTAINER_H_
