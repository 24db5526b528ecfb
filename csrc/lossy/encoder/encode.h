// Format 2's lossy encoder.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_ENCODE_H_
#define HYBRIDWEBP_LOSSY_ENCODER_ENCODE_H_

#include "base/encoder/input.h"
#include "lossy/lossy.h"

// Whether halving chroma would cost more than it saves, at the job's quality.
int HwWantsFullChroma(const HwJob* job, const HwPixels* pixels);

// Alpha is not coded. It only tells which colours are hidden.
HwStatus HwEncodeLossy(const HwJob* job, const HwModel* model,
                       const HwEncoderSettings* settings, HwInput* input,
                       HwBytes* out, uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSY_ENCODER_ENCODE_H_
