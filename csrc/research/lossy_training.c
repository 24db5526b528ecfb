#include "research/lossy_training.h"

#include <stdlib.h>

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
  HwBytes file;
  uint32_t checksum;
  int ok = HwEncodeLossy(&job, &(HwLossySettings){.log = log}, &pixels, &file,
                         &checksum) == HW_OK;
  log->file_size = file.size;
  free(file.data);
  for (int i = 0; i < HW_LOG_STREAMS; ++i)
    ok &= log->streams[i].size <= log->streams[i].capacity;
  return ok;
}

void HwFreeLog(HwTrainingLog* log) {
  for (int i = 0; i < HW_LOG_STREAMS; ++i) free(log->streams[i].values);
}
