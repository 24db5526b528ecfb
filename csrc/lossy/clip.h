// Decodes the frames of a lossy animation, in turn.

#ifndef HYBRIDWEBP_LOSSY_CLIP_H_
#define HYBRIDWEBP_LOSSY_CLIP_H_

#include "lossy/lossy.h"

// It holds a few frames, however many there are.
typedef struct HwClip HwClip;

// The job must outlive it. Returns NULL if there is no memory.
HwClip* HwNewClip(const HwJob* job);
void HwFreeClip(HwClip* clip);

// Like HwDecodeLossy, for the next frame's bytes. It writes every pixel, and
// needs nothing of the last frame on the canvas. After a failure the clip can
// only be freed.
HwStatus HwDecodeNextOfClip(HwClip* clip, HwSpan bytes, const HwCanvas* canvas,
                            uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSY_CLIP_H_
