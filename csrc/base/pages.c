#include "base/pages.h"

// AddressSanitizer knows the bounds of what comes from malloc alone.
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HW_CHECKS_BOUNDS
#endif
#endif

#if defined(__wasm__) || defined(_WIN32) || defined(__SANITIZE_ADDRESS__) || \
    defined(HW_CHECKS_BOUNDS)

#include <stdlib.h>

void* HwMapPages(size_t size) { return calloc(1, size); }
void HwForgetPages(void* bytes, size_t size) { (void)bytes, (void)size; }
void HwUnmapPages(const void* pages) { free((void*)pages); }

#else

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

// A mapping starts with its own size, and keeps the rest aligned.
enum { kPrefixBytes = 64 };

static size_t* MappingOf(const void* pages) {
  return (size_t*)((const char*)pages - kPrefixBytes);
}

void* HwMapPages(size_t size) {
  size_t* mapping = mmap(NULL, kPrefixBytes + size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANON, -1, 0);
  if (mapping == MAP_FAILED) return NULL;
  *mapping = kPrefixBytes + size;
  return (char*)mapping + kPrefixBytes;
}

void HwForgetPages(void* bytes, size_t size) {
  const size_t page = sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)bytes % page;
  if (size >= skipped + page)
    madvise((char*)bytes + skipped, (size - skipped) / page * page,
            MADV_DONTNEED);
}

void HwUnmapPages(const void* pages) {
  if (pages) munmap(MappingOf(pages), *MappingOf(pages));
}

#endif
