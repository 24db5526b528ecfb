// Chooses among the three coders, and runs several only where it is in doubt.

#include "lossless/encoder/encode.h"

#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/survey.h"

// A payload so many times larger than expected shows that the sample missed
// what matters, and the other coders get their turn.
static const float kMostSurprise = 3;

HwStatus HwEncodeBy(HwWay way, HwWebpRun run, const HwJob* job,
                    const HwPixels* pixels, HwBytes* out) {
  if (way == kByPatterns) return HwEncodePatterns(job, pixels, out);
  if (way == kByWebp) return HwEncodeWebp(job, pixels, run, out);
  return HwEncodeOnGraphs(job, HwGetLosslessKernels(job->plain_kernels), pixels,
                          out);
}

void HwKeepSmaller(HwBytes* best, HwBytes rival) {
  const int wins = !best->data || rival.size < best->size;
  free(wins ? best->data : rival.data);
  if (wins) *best = rival;
}

static HwStatus KeepSmallest(HwPlan plan, const HwJob* job,
                             const HwPixels* pixels, HwBytes* best) {
  for (HwWay way = 0; way < kWays; ++way) {
    if (!(plan.ways >> way & 1) || !HwMayGo(way, job)) continue;
    HwBytes rival;
    const HwStatus status = HwEncodeBy(way, plan.webp_run, job, pixels, &rival);
    if (status != HW_OK) return status;
    HwKeepSmaller(best, rival);
  }
  return HW_OK;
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
  HwPlan plan = {.ways = 1 << kByGraphs};
  HwStatus status =
      pixels->depth == 8 ? HwSurveyPixels(job, pixels, &plan) : HW_OK;
  if (status == HW_OK) status = KeepSmallest(plan, job, pixels, out);
  if (pixels->depth == 8 && status == HW_OK &&
      out->size > kMostSurprise * plan.bytes_per_pixel * pixels->width *
                      pixels->height) {
    plan.ways ^= kEveryWay;
    status = KeepSmallest(plan, job, pixels, out);
  }
  if (status == HW_OK) return HW_OK;
  free(out->data);
  *out = (HwBytes){0};
  return status;
}
