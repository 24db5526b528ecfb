// Chooses among the three coders, and runs several only where it is in doubt.

#include "lossless/encoder/encode.h"

#include <math.h>
#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/survey.h"

// A payload so many times larger than expected shows that the sample missed
// what matters, and the other coders get their turn.
static const float kMostSurprise = 3;
// With less of a picture in long repeats, patterns beat libwebp even if they
// miss them all.
static const float kManyRepeats = 0.2f;
static const float kBandsGain = 0.9f;
enum { kLargestWhole = 1 << 23 };  // A 4K screen.

HwStatus HwEncodeBy(const HwAttempt* attempt, const HwJob* job, HwInput* input,
                    HwBytes* out) {
  const HwStatus status = HwHoldInput(input);
  if (status != HW_OK) return status;
  const HwPixels* pixels = &input->pixels;
  if (attempt->way == kByWebp) return HwEncodeWebp(attempt, job, pixels, out);
  if (attempt->way != kByGraphs)
    return HwEncodePatterns(attempt, job, input, out);
  return HwEncodeOnGraphs(job, HwGetLosslessKernels(job->plain_kernels), pixels,
                          out);
}

void HwKeepSmaller(HwBytes* best, HwBytes rival) {
  const int wins = !best->data || rival.size < best->size;
  free(wins ? best->data : rival.data);
  if (wins) *best = rival;
}

typedef struct {
  const HwJob* job;
  HwInput* input;
  HwPlan plan;
  HwRepeats repeats;
  int has_looked_for_repeats;
  HwBytes best;
  size_t last_size;
} Contest;

static HwStatus Enter(Contest* contest, const HwAttempt* attempt) {
  HwBytes rival;
  const HwStatus status =
      HwEncodeBy(attempt, contest->job, contest->input, &rival);
  if (status != HW_OK) return status;
  contest->last_size = rival.size;
  HwKeepSmaller(&contest->best, rival);
  return HW_OK;
}

// libwebp won on the sample, and found much more in a band, yet not in long
// repeats. Then it has short ones, which each band would have to spell again.
static int WantsWholeWebp(const Contest* contest) {
  const HwPlan* plan = &contest->plan;
  const float area =
      (float)contest->input->pixels.width * contest->input->pixels.height;
  return area <= kLargestWhole && contest->repeats.share < kManyRepeats &&
         contest->last_size / plan->webp_run.bands < contest->best.size &&
         contest->last_size < kBandsGain * plan->webp_bytes_per_pixel * area;
}

static HwStatus TryWay(Contest* contest, HwWay way) {
  HwAttempt attempt = {way, .webp_run = contest->plan.webp_run};
  const int is_webp = way == kByWebp;
  if (way == kByGraphs || (is_webp && attempt.webp_run.bands == 1))
    return Enter(contest, &attempt);
  HwStatus status = HwHoldInput(contest->input);
  if (status == HW_OK && !contest->has_looked_for_repeats++)
    status =
        HwFindRepeats(contest->job, &contest->input->pixels, &contest->repeats);
  if (status == HW_OK) status = Enter(contest, &attempt);
  if (status == HW_OK && is_webp && WantsWholeWebp(contest))
    status = Enter(contest, &(HwAttempt){way, .webp_run = {kTwice, 1}});
  attempt.repeats = contest->repeats;
  if (status == HW_OK && attempt.repeats.share > (is_webp ? 0 : kManyRepeats))
    status = Enter(contest, &attempt);
  return status;
}

static HwStatus TryWays(Contest* contest, int ways) {
  HwStatus status = HW_OK;
  for (HwWay way = 0; way < kWays && status == HW_OK; ++way) {
    if (ways >> way & 1 && HwMayGo(way, contest->job))
      status = TryWay(contest, way);
  }
  return status;
}

int HwHasFewColours(const HwPixels* pixels) {
  // Any grey picture would fit a palette.
  const int limit = pixels->channels < 3 ? 32 : kPaletteColours;
  return pixels->depth == 8 && HwCountColours(pixels, limit) <= limit;
}

HwStatus HwEncodeLossless(const HwJob* job, HwInput* input, HwBytes* out,
                          uint32_t* checksum) {
  const HwPixels* pixels = &input->pixels;
  *checksum = HwChecksumPixels(pixels, pixels->channels);
  Contest contest = {
      job, input,
      .plan = {.ways = 1 << kByGraphs, .bytes_per_pixel = INFINITY}};
  const HwPlan* plan = &contest.plan;
  HwStatus status =
      pixels->depth == 8 ? HwSurveyPixels(job, pixels, &contest.plan) : HW_OK;
  if (status == HW_OK) status = TryWays(&contest, plan->ways);
  if (status == HW_OK && contest.best.size > kMostSurprise *
                                                 plan->bytes_per_pixel *
                                                 pixels->width * pixels->height)
    status = TryWays(&contest, ~plan->ways);
  free(contest.repeats.list);
  if (status != HW_OK) free(contest.best.data);
  *out = status == HW_OK ? contest.best : (HwBytes){0};
  return status;
}
