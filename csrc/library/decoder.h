// The inside of hybridwebp.h's decoder, for the encoder and the Python package.

#ifndef HYBRIDWEBP_LIBRARY_DECODER_H_
#define HYBRIDWEBP_LIBRARY_DECODER_H_

#include "base/job.h"
#include "library/container.h"

struct HwDecoder {
  uint64_t max_pixels;
  HwJob job;  // What every call starts from. It has the models, but no header.
  int cancelled;
};

// Parses a file, and holds its size against the limit.
HwStatus HwOpenFile(const HwDecoder* decoder, const uint8_t* bytes, size_t size,
                    HwFile* file);
// The job for a picture, with the model that its header names.
HwStatus HwStartJob(HwDecoder* decoder, const HwHeader* header, HwJob* job);
void HwFreeModels(HwDecoder* decoder);
// Makes a running call return HW_CANCELLED soon. Safe from any thread.
void HwCancel(HwDecoder* decoder);

// By number. A build that defines HW_BUILT_IN_MODELS supplies this, and may
// leave any of them empty.
extern const HwSpan kHwBuiltInModels[kNewestModel + 1];

#endif  // HYBRIDWEBP_LIBRARY_DECODER_H_
