// Memory on a cache line's boundary. Not every C library has aligned_alloc.

#ifndef HYBRIDWEBP_BASE_MEMORY_H_
#define HYBRIDWEBP_BASE_MEMORY_H_

#include <stdlib.h>

#include "base/common.h"

enum { kCacheLine = 64 };

static inline void* HwAllocateAligned(uint64_t size) {
  uint8_t* memory =
      size < SIZE_MAX - kCacheLine ? malloc(size + kCacheLine) : NULL;
  if (!memory) return NULL;
  const int offset = kCacheLine - (uintptr_t)memory % kCacheLine;
  memory[offset - 1] = offset;
  return memory + offset;
}

static inline void HwFreeAligned(void* aligned) {
  uint8_t* memory = aligned;
  if (memory) free(memory - memory[-1]);
}

#endif  // HYBRIDWEBP_BASE_MEMORY_H_
