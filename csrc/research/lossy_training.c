#include "research/lossy_training.h"

#include <stdlib.h>

#include "lossy/encoder/clip.h"

static HwStatus CountBytes(void* log, HwSpan bytes, uint32_t checksum) {
  (void)checksum;
  ((HwTrainingLog*)log)->file_size += bytes.size;
  return HW_OK;
}

static HwStatus EncodeClip(const HwJob* job, HwPixels pixels, int frames,
                           HwTrainingLog* log) {
  HwClipEncoder* encoder = HwNewClipEncoder(job, &(HwLossySettings){.log = log},
                                            (HwFrameSink){CountBytes, log});
  HwStatus status = encoder ? HW_OK : HW_OUT_OF_MEMORY;
  for (int i = 0; i < frames && status == HW_OK; ++i) {
    status = HwAddToClip(encoder, &pixels, 0);
    pixels.samples = HwRowOf(&pixels, pixels.height);
  }
  if (status == HW_OK) status = HwEndClip(encoder);
  HwFreeClipEncoder(encoder);
  return status;
}

static HwStatus EncodeStill(const HwJob* job, HwPixels pixels,
                            HwTrainingLog* log) {
  HwBytes file;
  uint32_t checksum;
  const HwStatus status = HwEncodeLossy(job, &(HwLossySettings){.log = log},
                                        &pixels, &file, &checksum);
  log->file_size = file.size;
  free(file.data);
  return status;
}

int HwObserve(const HwModel* model, const HwTrial* trial, const uint8_t* rgb,
              HwTrainingLog* log) {
  const HwJob job = {
      .header = {.flags = trial->full_chroma ? HW_FLAG_FULL_CHROMA : 0,
                 .width = trial->width,
                 .height = trial->height,
                 .K = trial->K,
                 .method = trial->method,
                 .quality = trial->quality,
                 .depth = 8,
                 .tune = trial->tune},
      .model = model};
  const HwPixels pixels = {
      rgb, 3 * trial->width, trial->width, trial->height, 3, 8};
  int ok = (trial->frames > 1 ? EncodeClip(&job, pixels, trial->frames, log)
                              : EncodeStill(&job, pixels, log)) == HW_OK;
  for (int i = 0; i < HW_LOG_STREAMS; ++i)
    ok &= log->streams[i].size <= log->streams[i].capacity;
  return ok;
}

void HwFreeLog(HwTrainingLog* log) {
  for (int i = 0; i < HW_LOG_STREAMS; ++i) free(log->streams[i].values);
}
