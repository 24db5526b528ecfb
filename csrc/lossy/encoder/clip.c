#include "lossy/encoder/clip.h"

#include <stdlib.h>

struct HwClipEncoder {
  const HwJob* job;
  HwLossySettings settings;
  HwFrameSink sink;
};

HwClipEncoder* HwNewClipEncoder(const HwJob* job,
                                const HwLossySettings* settings,
                                HwFrameSink sink) {
  HwClipEncoder* encoder = malloc(sizeof(*encoder));
  if (encoder) *encoder = (HwClipEncoder){job, *settings, sink};
  return encoder;
}

void HwFreeClipEncoder(HwClipEncoder* encoder) { free(encoder); }

HwStatus HwAddToClip(HwClipEncoder* encoder, const HwPixels* pixels) {
  HwBytes bytes = {0};
  uint32_t checksum;
  HwStatus status = HwEncodeLossy(encoder->job, &encoder->settings, pixels,
                                  &bytes, &checksum);
  if (status == HW_OK) {
    status = encoder->sink.take(encoder->sink.state,
                                (HwSpan){bytes.data, bytes.size}, checksum);
  }
  free(bytes.data);
  return status;
}

HwStatus HwEndClip(HwClipEncoder* encoder) {
  (void)encoder;
  return HW_OK;
}
