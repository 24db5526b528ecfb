// Large buffers that serve one stage of a coder. malloc would keep their
// memory, in pieces that the next stage cannot use.

#ifndef HYBRIDWEBP_BASE_PAGES_H_
#define HYBRIDWEBP_BASE_PAGES_H_

#include <stddef.h>

// Zeros, which take memory only once written; or NULL.
void* HwMapPages(size_t size);
// May give back the memory of bytes that are not used again, malloc's too.
void HwForgetPages(void* bytes, size_t size);
// Takes NULL too.
void HwUnmapPages(const void* pages);

#endif  // HYBRIDWEBP_BASE_PAGES_H_
