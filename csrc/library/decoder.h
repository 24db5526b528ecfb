// The inside of hybridwebp.h's decoder, for the build and the tests.

#ifndef HYBRIDWEBP_LIBRARY_DECODER_H_
#define HYBRIDWEBP_LIBRARY_DECODER_H_

#include "base/job.h"
#include "library/container.h"

struct HwDecoder {
  uint64_t max_pixels;
  int threads;
  int plain_kernels;
  HwLegacyModel* legacy_model;
  HwModel* model;
};

// By number. A build that defines HW_BUILT_IN_MODELS supplies this, and may
// leave any of them empty.
extern const HwSpan kHwBuiltInModels[kNewestModel + 1];

#endif  // HYBRIDWEBP_LIBRARY_DECODER_H_
