// Takes a picture to the encoders that its header names.

#include "graph/encoder/encode.h"

#include <stdlib.h>

#include "file/container.h"
#include "file/encoder/alpha.h"
#include "file/encoder/tiles.h"
#include "lossless/encoder/encode.h"

static HwStatus EncodeVersion2(const HwJob* job,
                               const HwEncoderSettings* settings,
                               const HwPixels* pixels, HwCodedPicture* coded) {
  const HwStatus status =
      job->header.flags & HW_FLAG_LOSSLESS
          ? HwEncodeLossless(job, pixels, coded->colours, &coded->checksum)
          : HwEncodeGraph(job, job->model, settings, pixels, coded->colours,
                          &coded->checksum);
  if (status != HW_OK || !HwHasAlphaTiles(&job->header)) return status;
  return HwEncodeAlpha(job, settings->alpha_quality, pixels, coded->alphas);
}

HwStatus HwEncodePicture(const HwJob* job, const HwEncoderSettings* settings,
                         const HwPixels* pixels, HwCodedPicture* coded) {
  const int tiles = HwTileCount(&job->header);
  HwBytes* parts = calloc(2 * tiles, sizeof(*parts));
  *coded = (HwCodedPicture){0};
  if (!parts) return HW_OUT_OF_MEMORY;
  *coded = (HwCodedPicture){
      .tiles = tiles, .colours = parts, .alphas = parts + tiles};
  return job->header.version == 1
             ? HwEncodeTiles(job, settings, pixels, coded)
             : EncodeVersion2(job, settings, pixels, coded);
}

void HwFreeCodedPicture(HwCodedPicture* coded) {
  for (int tile = 0; tile < coded->tiles; ++tile) {
    free(coded->colours[tile].data);
    free(coded->alphas[tile].data);
  }
  free(coded->colours);
  *coded = (HwCodedPicture){0};
}
