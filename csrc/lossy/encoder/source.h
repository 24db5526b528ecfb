// The planes that the encoder aims at.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_SOURCE_H_
#define HYBRIDWEBP_LOSSY_ENCODER_SOURCE_H_

#include "lossy/encoder/encode.h"
#include "lossy/frame.h"

typedef struct {
  // Whole superblocks and one more line, with the picture's edges repeated.
  HwPlane planes[3];
  // For each 8x8 square, whether alpha hides all of it; or NULL.
  uint8_t* hidden;
} HwSource;

// Free the source even if this fails.
HwStatus HwImportSource(HwFrame* frame, const HwLossySettings* settings,
                        const HwPixels* pixels, HwSource* source);
void HwFreeSource(HwSource* source);

// Converts `count` pixels of a row, from column `left` on, to Y, U and V.
void HwConvertPixels(const HwJob* job, const HwPixels* pixels, int left, int y,
                     int count, int16_t* const out[3]);

HW_INLINE int HwIsHidden(const HwFrame* frame, const HwSource* source, int x,
                         int y) {
  return source->hidden &&
         source->hidden[(size_t)(y / 8) * frame->columns * (kSide / 8) + x / 8];
}

#endif  // HYBRIDWEBP_LOSSY_ENCODER_SOURCE_H_
