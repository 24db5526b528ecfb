// Chooses between the two coders, and runs both only where it is in doubt.

#include "lossless/encoder/encode.h"

#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/survey.h"

// Below this size, libwebp is quick and the graphs' fixed costs show.
enum { kSmallPayload = 8192 };
static const float kSomeRepeats = 0.03f;

int HwHasFewColours(const HwPixels* pixels) {
  // Any grey picture would fit a palette.
  const int limit = pixels->channels < 3 ? 32 : kPaletteColours;
  return pixels->depth == 8 && HwCountColours(pixels, limit) <= limit;
}

static int MayBeDrawn(const HwJob* job, const HwPixels* pixels,
                      size_t size_on_graphs) {
  return size_on_graphs < kSmallPayload || HwHasFewColours(pixels) ||
         HwRepeatedShare(job, pixels) > kSomeRepeats;
}

HwStatus HwEncodeLossless(const HwJob* job, const HwPixels* pixels,
                          HwBytes* out, uint32_t* checksum) {
  *out = (HwBytes){0};
  *checksum = HwChecksumPixels(pixels, pixels->channels);
  HwStatus status = HwEncodeOnGraphs(
      job, HwGetLosslessKernels(job->plain_kernels), pixels, out);
  if (status != HW_OK || pixels->depth != 8 ||
      !MayBeDrawn(job, pixels, out->size)) {
    return status;
  }
  HwBytes drawn = {0};
  status = HwEncodeDrawn(job, pixels, &drawn);
  const int replace = status != HW_OK || drawn.size <= out->size;
  free(replace ? out->data : drawn.data);
  if (replace) *out = drawn;
  return status;
}
