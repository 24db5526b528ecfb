// The paper profile's encoder.

#ifndef HYBRIDWEBP_PAPER_ENCODER_ENCODER_H_
#define HYBRIDWEBP_PAPER_ENCODER_ENCODER_H_

#include "base/encoder/buffer.h"
#include "base/job.h"
#include "src/webp/encode.h"

// libwebp's analysis, summed over tiles so that all get the same quantisers.
typedef struct {
  int luma_histogram[HW_ALPHA_LEVELS];
  int chroma_total;
} HwAnalysis;

HwStatus HwAnalysePaperTile(const HwJob* job, WebPPicture* picture,
                            HwAnalysis* analysis);
// `analysis` is NULL if the tile is the whole picture.
HwStatus HwEncodePaperTile(const HwJob* job, const HwAnalysis* analysis,
                           int tile, WebPPicture* picture, HwBytes* coded,
                           uint32_t* checksum);

#endif  // HYBRIDWEBP_PAPER_ENCODER_ENCODER_H_
