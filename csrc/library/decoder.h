// The inside of hybridwebp.h's decoder, for the encoder and the Python package.

#ifndef HYBRIDWEBP_LIBRARY_DECODER_H_
#define HYBRIDWEBP_LIBRARY_DECODER_H_

#include "base/job.h"
#include "library/container.h"

struct HwDecoder {
  uint64_t max_pixels;
  HwJob job;  // What every call starts from. It has no header.
  const HwModel* models[kNewestModel + 1];  // Format 2's, by number.
  const HwModel* own_model;
  int cancelled;
};

// Parses a file, and holds its size against the limit.
HwStatus HwOpenFile(const HwDecoder* decoder, const uint8_t* bytes, size_t size,
                    HwFile* file);
// The job for a picture, with the model that its header names.
HwStatus HwStartJob(HwDecoder* decoder, const HwHeader* header, HwJob* job);
// Makes a running call return HW_CANCELLED soon. Safe from any thread.
void HwCancel(HwDecoder* decoder);

#endif  // HYBRIDWEBP_LIBRARY_DECODER_H_
