// Shows training what the lossless coder's network sees.

#ifndef HYBRIDWEBP_RESEARCH_LOSSLESS_TRAINING_H_
#define HYBRIDWEBP_RESEARCH_LOSSLESS_TRAINING_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// Codes the pixels on graphs, and records for one sample in `period` what the
// network is shown and how it turned out. The caller frees `records`, whatever
// the status.
HwStatus HwObserveLossless(const HwPixels* pixels, int method, int K,
                           int period, HwBytes* records);

#endif  // HYBRIDWEBP_RESEARCH_LOSSLESS_TRAINING_H_
