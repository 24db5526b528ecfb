#include "lossless/encoder/reel.h"

#include <stdlib.h>

#include "lossless/encoder/encode.h"

struct HwReelEncoder {
  const HwJob* job;
  int channels;
};

HwReelEncoder* HwNewReelEncoder(const HwJob* job, int channels) {
  HwReelEncoder* encoder = malloc(sizeof(*encoder));
  if (encoder) *encoder = (HwReelEncoder){job, channels};
  return encoder;
}

void HwFreeReelEncoder(HwReelEncoder* encoder) { free(encoder); }

HwStatus HwAddToReel(HwReelEncoder* encoder, const HwPixels* pixels,
                     HwBytes* out, uint32_t* checksum) {
  return HwEncodeLossless(encoder->job, pixels, out, checksum);
}
