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
} HwSource;

// These two return 0 if there is no memory. Free the source either way.
int HwNewSource(int width, int height, int grey, HwSource* source);
int HwImportPixels(const uint8_t* pixels, int channels, HwSource* source);
// For what libwebp has converted: sharp YUV, or colour weighted by alpha.
void HwImportPicture(const WebPPicture* picture, HwSource* source);
void HwFreeSource(HwSource* source);

HwStatus HwEncodeGraphTile(const HwJob* job, const HwEncoderSettings* settings,
                           int tile, HwSource* source, HwCodedTile* coded);

static inline int16_t* HwSourceAt(const HwSource* source, int plane, int x,
                                  int y) {
  return source->planes[plane] + (size_t)y * source->strides[plane] + x;
}

#endif  // HYBRIDWEBP_LEGACY_SOURCE_H_
