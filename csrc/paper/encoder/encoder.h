// The paper profile's encoder.

#ifndef HYBRIDWEBP_PAPER_ENCODER_ENCODER_H_
#define HYBRIDWEBP_PAPER_ENCODER_ENCODER_H_

#include "hybridwebp_encode.h"
#include "src/webp/encode.h"

HwStatus HwAnalysePaperTile(const HwJob* job, WebPPicture* picture,
                            HwAnalysis* analysis);
HwStatus HwEncodePaperTile(const HwJob* job, const HwEncoderSettings* settings,
                           int tile, WebPPicture* picture, HwCodedTile* coded);

#endif  // HYBRIDWEBP_PAPER_ENCODER_ENCODER_H_
