// Encodes the frames of a lossy animation. It looks a few frames ahead, so a
// frame's bytes come some calls after its pixels, though always in order.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_CLIP_H_
#define HYBRIDWEBP_LOSSY_ENCODER_CLIP_H_

#include "lossy/encoder/encode.h"

// Gets each frame's bytes, which last only for the call, and the checksum that
// HwDecodeNextOfClip will give. A failure stops the work.
typedef struct {
  HwStatus (*take)(void* state, HwSpan bytes, uint32_t checksum);
  void* state;
} HwFrameSink;

typedef struct HwClipEncoder HwClipEncoder;

// The job must outlive it. Returns NULL if there is no memory.
HwClipEncoder* HwNewClipEncoder(const HwJob* job,
                                const HwLossySettings* settings,
                                HwFrameSink sink);
void HwFreeClipEncoder(HwClipEncoder* encoder);

// `duration` is in milliseconds. `pixels` need not outlive the call. After a
// failure of either call, the encoder can only be freed.
HwStatus HwAddToClip(HwClipEncoder* encoder, const HwPixels* pixels,
                     int duration);
// Gives the sink all the frames that it has not had yet.
HwStatus HwEndClip(HwClipEncoder* encoder);

#endif  // HYBRIDWEBP_LOSSY_ENCODER_CLIP_H_
