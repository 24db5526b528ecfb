// Runs the lossy encoder for training, which reads its log.

#ifndef HYBRIDWEBP_RESEARCH_LOSSY_TRAINING_H_
#define HYBRIDWEBP_RESEARCH_LOSSY_TRAINING_H_

#include "lossy/encoder/log.h"

typedef struct {
  int width, height;
  int quality, K, method, tune, full_chroma;
  int frames;  // Their pixels follow each other.
} HwTrial;

// Encodes 8-bit RGB with a model that HwLoadModel made. Returns 0 if there is
// no memory. Free the log, which starts as zeros, either way.
int HwObserve(const HwModel* model, const HwTrial* trial, const uint8_t* rgb,
              HwTrainingLog* log);
void HwFreeLog(HwTrainingLog* log);

#endif  // HYBRIDWEBP_RESEARCH_LOSSY_TRAINING_H_
