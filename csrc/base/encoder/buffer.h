// Bytes that an encoder has written.

#ifndef HYBRIDWEBP_BASE_ENCODER_BUFFER_H_
#define HYBRIDWEBP_BASE_ENCODER_BUFFER_H_

#include "base/pixels.h"

typedef struct {
  uint8_t* data;
  size_t size;
} HwBytes;

// Starts as zeros. Once memory has run out, it takes no more bytes.
typedef struct {
  HwBytes bytes;
  size_t capacity;
  int failed;
} HwBuffer;

// Room for `count` more bytes, or NULL.
uint8_t* HwAppend(HwBuffer* buffer, size_t count);
void HwAppendBytes(HwBuffer* buffer, const void* bytes, size_t count);
// Seven bits to a byte, the lowest first. The top bit says that more follow.
void HwAppendLength(HwBuffer* buffer, uint64_t length);

// `rival` replaces `best` if it is smaller. Frees the loser.
void HwKeepSmaller(HwBytes* best, HwBytes rival);

// Points `pixels` at a copy, which the caller frees. Returns NULL if there is
// no memory.
void* HwCopySamples(HwPixels* pixels);

#endif  // HYBRIDWEBP_BASE_ENCODER_BUFFER_H_
