#include "lossy/clip.h"

#include <stdlib.h>

struct HwClip {
  const HwJob* job;
};

HwClip* HwNewClip(const HwJob* job) {
  HwClip* clip = calloc(1, sizeof(*clip));
  if (clip) clip->job = job;
  return clip;
}

void HwFreeClip(HwClip* clip) { free(clip); }

HwStatus HwDecodeNextOfClip(HwClip* clip, HwSpan bytes, const HwCanvas* canvas,
                            uint32_t* checksum) {
  return HwDecodeLossy(clip->job, clip->job->model, bytes.data, bytes.size,
                       canvas, checksum);
}
