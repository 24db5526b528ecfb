// Takes a picture to the encoders that its header names.

#include <stdlib.h>

#include "file/encoder/tiles.h"

HwStatus HwEncodePicture(const HwJob* job, const HwEncoderSettings* settings,
                         const HwPixels* pixels, HwCodedPicture* coded) {
  const int tiles = HwTileCount(&job->header);
  HwBytes* parts = calloc(2 * tiles, sizeof(*parts));
  *coded = (HwCodedPicture){0};
  if (!parts) return HW_OUT_OF_MEMORY;
  *coded = (HwCodedPicture){
      .tiles = tiles, .colours = parts, .alphas = parts + tiles};
  return HwEncodeTiles(job, settings, pixels, coded);
}

void HwFreeCodedPicture(HwCodedPicture* coded) {
  for (int tile = 0; tile < coded->tiles; ++tile) {
    free(coded->colours[tile].data);
    free(coded->alphas[tile].data);
  }
  free(coded->colours);
  *coded = (HwCodedPicture){0};
}
