// Chooses between the two coders, and runs both only where it is in doubt.

#include "lossless/encoder/encode.h"

#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/survey.h"

// Where a payload is this small, libwebp is quick, and a survey says little.
static int IsSmall(const HwBytes* payload, const HwPixels* pixels) {
  return payload->size < 8192 + (size_t)pixels->width * pixels->height / 8;
}

int HwHasFewColours(const HwPixels* pixels) {
  // Any grey picture would fit a palette.
  const int limit = pixels->channels < 3 ? 32 : kPaletteColours;
  return pixels->depth == 8 && HwCountColours(pixels, limit) <= limit;
}

HwStatus HwEncodeLossless(const HwJob* job, const HwPixels* pixels,
                          HwBytes* out, uint32_t* checksum) {
  *out = (HwBytes){0};
  *checksum = HwChecksumPixels(pixels, pixels->channels);
  const HwLosslessKernels* kernels = HwGetLosslessKernels(job->plain_kernels);
  if (pixels->depth != 8) return HwEncodeOnGraphs(job, kernels, pixels, out);

  HwKind kind;
  HwStatus status = HwSurveyPixels(job, pixels, &kind);
  if (status != HW_OK) return status;
  if (kind == kDrawn) return HwEncodeDrawn(job, pixels, 2, out);
  status = HwEncodeOnGraphs(job, kernels, pixels, out);
  if (status != HW_OK || (kind == kPhoto && !IsSmall(out, pixels))) {
    return status;
  }

  HwBytes drawn = {0};
  status = HwEncodeDrawn(job, pixels, 2, &drawn);
  if (status == HW_OK) {
    HwKeepSmaller(out, &drawn);
  } else {
    free(out->data);
    *out = (HwBytes){0};
  }
  free(drawn.data);
  return status;
}
