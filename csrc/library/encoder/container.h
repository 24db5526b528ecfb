// Writes what library/container.h reads.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_CONTAINER_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_CONTAINER_H_

#include "base/encoder/buffer.h"
#include "library/container.h"

typedef struct {
  HwHeader header;
  HwMetadata metadata;
  HwSpan engine_name;
  const HwBytes *colours, *alphas;
  int colour_count, alpha_count;
  HwTiming timing;  // Zeros for a still.
  HwSpan jpeg;  // The payload of a stored JPEG, in place of all other chunks.
} HwContents;

// The caller frees `file`, which is empty after a failure.
HwStatus HwWriteFile(const HwContents* contents, HwBytes* file);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_CONTAINER_H_
