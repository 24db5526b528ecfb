#include "file/encoder/pages.h"

#include <sys/mman.h>

// A mapping starts with its own size, and keeps the rest aligned.
enum { kPrefixBytes = 64 };

void* HwMapPages(size_t size) {
  size_t* mapping = mmap(NULL, kPrefixBytes + size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANON, -1, 0);
  if (mapping == MAP_FAILED) return NULL;
  *mapping = kPrefixBytes + size;
  return (char*)mapping + kPrefixBytes;
}

void HwUnmapPages(const void* pages) {
  if (!pages) return;
  size_t* mapping = (size_t*)((const char*)pages - kPrefixBytes);
  munmap(mapping, *mapping);
}
