// Takes a picture to the encoders that its header names.

#include "lossy/encoder/encode.h"

#include <stdlib.h>

#include "library/container.h"
#include "library/encoder/alpha.h"
#include "lossless/encoder/encode.h"
#include "paper/encoder/tiles.h"

static HwStatus EncodeParts(const HwJob* job, const HwEncoderSettings* settings,
                            HwInput* input, HwCodedPicture* coded) {
  if (job->header.version == 1)
    return HwEncodeTiles(job, settings, &input->pixels, coded);
  if (job->header.flags & HW_FLAG_LOSSLESS)
    return HwEncodeLossless(job, input, coded->colours, &coded->checksum);
  const HwStatus status = HwEncodeLossy(job, job->model, settings, input,
                                        coded->colours, &coded->checksum);
  if (status != HW_OK || !HwHasAlphaChunks(&job->header)) return status;
  return HwEncodeAlpha(job, settings->alpha_quality, input, coded->alphas);
}

HwStatus HwEncodePicture(const HwJob* job, const HwEncoderSettings* settings,
                         HwInput* input, HwCodedPicture* coded) {
  const int tiles = HwTileCount(&job->header);
  HwBytes* parts = calloc(2 * tiles, sizeof(*parts));
  *coded = (HwCodedPicture){0};
  if (!parts) return HW_OUT_OF_MEMORY;
  *coded = (HwCodedPicture){
      .tiles = tiles, .colours = parts, .alphas = parts + tiles};
  HwStatus status = HwHoldInput(input);
  if (status == HW_OK) status = EncodeParts(job, settings, input, coded);
  HwDropInput(input);
  return status;
}

void HwFreeCodedPicture(HwCodedPicture* coded) {
  for (int tile = 0; tile < coded->tiles; ++tile) {
    free(coded->colours[tile].data);
    free(coded->alphas[tile].data);
  }
  free(coded->colours);
  *coded = (HwCodedPicture){0};
}
