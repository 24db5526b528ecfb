// Takes an animation's frames to their decoders. A build for stills alone
// needs nothing behind these functions.

#ifndef HYBRIDWEBP_LIBRARY_ANIMATION_H_
#define HYBRIDWEBP_LIBRARY_ANIMATION_H_

#include "base/pixels.h"
#include "library/container.h"

typedef struct HwPlayer HwPlayer;

// The job must outlive it. Returns NULL if there is no memory.
HwPlayer* HwNewPlayer(const HwJob* job, const HwFile* file);
void HwFreePlayer(HwPlayer* player);
// There must be a frame left, and no call may have failed.
HwStatus HwPlayNext(HwPlayer* player, const HwCanvas* canvas);

#endif  // HYBRIDWEBP_LIBRARY_ANIMATION_H_
