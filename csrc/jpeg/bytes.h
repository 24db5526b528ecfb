// Codes the bytes that are not coefficients: headers, metadata and trailers.

#ifndef HYBRIDWEBP_JPEG_BYTES_H_
#define HYBRIDWEBP_JPEG_BYTES_H_

#include "base/range.h"
#include "jpeg/model.h"

// No stream holds more than so many bytes for each of its own.
enum { kMostByteGain = 1 << 12 };

// It writes if it has `put`, and else reads.
typedef struct {
  HwRangeReader reader;
  void (*put)(void* writer, int start, int end, int bits);
  void* writer;
} HwByteCoder;

// A writer leaves the bytes as they are.
HwStatus HwCodeBytes(const HwJob* job, HwByteCoder* coder, uint8_t* bytes,
                     size_t size);

#endif  // HYBRIDWEBP_JPEG_BYTES_H_
