// Takes a picture to the encoders that its header names.

#include "graph/encoder/encode.h"

#include <stdlib.h>

#include "file/container.h"
#include "file/encoder/alpha.h"
#include "file/encoder/tiles.h"
#include "lossless/encoder/encode.h"

HwBytes HwAllocateBytes(size_t size) { return (HwBytes){malloc(size), size}; }

void HwFreeBytes(HwBytes* bytes) {
  if (!bytes) return;
  free(bytes->data);
  *bytes = (HwBytes){0};
}

static HwStatus EncodeVersion2(const HwJob* job,
                               const HwEncoderSettings* settings,
                               const HwPixels* pixels, HwCodedPicture* coded) {
  if (job->header.flags & HW_FLAG_LOSSLESS)
    return HwEncodeLossless(job, pixels, coded->colours, &coded->checksum);
  // Alpha is set aside and coded last, when colour has freed the samples.
  HwPixels alpha = {0};
  if (HwHasAlphaChunks(&job->header)) {
    alpha = HwExtractAlpha(pixels, settings->alpha_quality);
    if (!alpha.samples) return HW_OUT_OF_MEMORY;
  }
  HwStatus status = HwEncodeGraph(job, job->model, settings, pixels,
                                  coded->colours, &coded->checksum);
  if (status == HW_OK && alpha.samples)
    status = HwEncodeAlpha(job, &alpha, coded->alphas);
  free((void*)alpha.samples);
  return status;
}

HwStatus HwEncodePicture(const HwJob* job, const HwEncoderSettings* settings,
                         const HwPixels* pixels, HwCodedPicture* coded) {
  const int tiles = HwTileCount(&job->header);
  HwBytes* parts = calloc(2 * tiles, sizeof(*parts));
  *coded = (HwCodedPicture){0};
  if (!parts) return HW_OUT_OF_MEMORY;
  *coded = (HwCodedPicture){
      .tiles = tiles, .colours = parts, .alphas = parts + tiles};
  const HwStatus status = job->header.version == 1
                              ? HwEncodeTiles(job, settings, pixels, coded)
                              : EncodeVersion2(job, settings, pixels, coded);
  HwFreeBytes(settings->spare_copy);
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
