#include "lossless/reel/decode.h"

#include <stdlib.h>

#include "lossless/lossless.h"

struct HwReelDecoder {
  const HwJob* job;
  int channels;
};

HwReelDecoder* HwNewReelDecoder(const HwJob* job, int channels) {
  HwReelDecoder* decoder = malloc(sizeof(*decoder));
  if (decoder) *decoder = (HwReelDecoder){job, channels};
  return decoder;
}

void HwFreeReelDecoder(HwReelDecoder* decoder) { free(decoder); }

HwStatus HwDecodeNextOfReel(HwReelDecoder* decoder, HwSpan bytes,
                            const HwCanvas* canvas, uint32_t* checksum) {
  return HwDecodeLossless(decoder->job, bytes.data, bytes.size,
                          decoder->channels, canvas, checksum);
}
