// The picture that the encoder aims at, in YUV with kFineBits fraction bits.
// Rounding it to 8 bits first would add to the error of every pixel.

#ifndef HYBRIDWEBP_LEGACY_SOURCE_H_
#define HYBRIDWEBP_LEGACY_SOURCE_H_

#include "hybridwebp_encode.h"
#include "src/webp/encode.h"

typedef struct {
  int16_t* planes[3];  // Whole macroblocks, with the picture's edges repeated.
  int strides[3];
  int width, height;
  int grey;  // Luma is the grey level itself, and there is no chroma.
} HwLegacySource;

// These two return 0 if there is no memory. Free the source either way.
int HwLegacyNewSource(int width, int height, int grey, HwLegacySource* source);
int HwLegacyImportPixels(const uint8_t* pixels, int channels,
                         HwLegacySource* source);
// For what libwebp has converted: sharp YUV, or colour weighted by alpha.
void HwLegacyImportPicture(const WebPPicture* picture, HwLegacySource* source);
void HwLegacyFreeSource(HwLegacySource* source);

HwStatus HwLegacyEncodeTile(const HwJob* job, const HwEncoderSettings* settings,
                            int tile, HwLegacySource* source, HwBytes* coded,
                            uint32_t* checksum);

static inline int16_t* HwSourceAt(const HwLegacySource* source, int plane,
                                  int x, int y) {
  return source->planes[plane] + (size_t)y * source->strides[plane] + x;
}

#endif  // HYBRIDWEBP_LEGACY_SOURCE_H_
