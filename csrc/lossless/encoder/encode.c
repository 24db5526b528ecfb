// Chooses among the three coders, and runs several only where it is in doubt.

#include "lossless/encoder/encode.h"

#include <math.h>
#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/survey.h"

// A sample cannot tell who makes the smallest of such small payloads, and a
// small picture that needs no more is quickly coded in every way.
enum { kFewBytes = 4096 };
// Releases of libwebp differ by up to about a hundred bytes on packed colours,
// so WebP is favoured only where that is a percent at most.
enum { kLeastFavouredBytes = 10 << 10 };
// With less of a picture in long repeats, listing them gains too little for
// a second try.
static const float kManyRepeats = 0.2f;

HwStatus HwEncodeBy(const HwAttempt* attempt, const HwJob* job, HwInput* input,
                    HwBytes* out) {
  const HwStatus status = HwHoldInput(input);
  if (status != HW_OK) return status;
  if (attempt->way == kByWebp) return HwEncodeWebp(attempt, job, input, out);
  if (attempt->way != kByGraphs)
    return HwEncodePatterns(attempt, job, input, out);
  return HwEncodeOnGraphs(job, HwGetLosslessKernels(job->plain_kernels), input,
                          out);
}

int HwKeepBelow(size_t size_to_beat, HwBytes* best, HwBytes rival) {
  const int wins = !size_to_beat || rival.size < size_to_beat;
  HwDiscard(wins ? *best : rival);
  if (wins) *best = rival;
  return wins;
}

typedef struct {
  const HwJob* job;
  HwInput* input;
  HwPlan plan;
  HwRepeats repeats;
  int has_looked_for_repeats;
  HwAttempt leader;
  HwBytes best;  // The leader's size, and its payload unless that was let go.
} Contest;

// WebP decodes packed colours so much faster that a rival must halve its size.
static size_t SizeToBeat(const Contest* contest, HwWay way) {
  const size_t size = contest->best.size;
  const int is_favoured = contest->plan.pace == kQuickly && way != kByWebp &&
                          contest->leader.way == kByWebp &&
                          size >= kLeastFavouredBytes;
  return is_favoured ? size / 2 : size;
}

static HwStatus Enter(Contest* contest, HwAttempt attempt) {
  const HwPixels* pixels = &contest->input->pixels;
  HwBytes *best = &contest->best, rival;
  if (HwIsTooLargeToHold(*best, pixels->width, pixels->height)) {
    // It is coded again if it stays ahead.
    HwDiscard(*best);
    best->data = NULL;
  }
  attempt.size_to_beat = SizeToBeat(contest, attempt.way);
  const HwStatus status =
      HwEncodeBy(&attempt, contest->job, contest->input, &rival);
  if (status == HW_OK && HwKeepBelow(attempt.size_to_beat, best, rival))
    contest->leader = attempt;
  return status;
}

static HwStatus TryWay(Contest* contest, HwWay way) {
  HwAttempt attempt = {.way = way, .pace = contest->plan.pace};
  if (way == kByGraphs) {
    const size_t size = contest->best.size;
    const int is_beaten = size && size < contest->plan.least_by_graphs;
    return is_beaten ? HW_OK : Enter(contest, attempt);
  }
  HwStatus status = HwHoldInput(contest->input);
  if (status == HW_OK && !contest->has_looked_for_repeats++)
    status =
        HwFindRepeats(contest->job, &contest->input->pixels, &contest->repeats);
  if (status == HW_OK) status = Enter(contest, attempt);
  attempt.repeats = contest->repeats;
  if (status == HW_OK && attempt.repeats.share > kManyRepeats)
    status = Enter(contest, attempt);
  return status;
}

static HwStatus TryWays(Contest* contest, int ways) {
  HwStatus status = HW_OK;
  for (int i = 0; i < kWays && status == HW_OK; ++i) {
    const HwWay way = (contest->plan.first + i) % kWays;
    if (ways >> way & 1 && HwMayGo(way, contest->job))
      status = TryWay(contest, way);
  }
  return status;
}

static int WaysInDoubt(const Contest* contest) {
  const HwPixels* pixels = &contest->input->pixels;
  const size_t size = contest->best.size;
  if (size > contest->plan.most_bytes) return kEveryWay;
  const int is_quick =
      pixels->depth == 8 && HwIsSmall(pixels) && size < kFewBytes;
  return is_quick ? kDrawnWays : 0;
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
  Contest contest = {job, input,
                     .plan = {.ways = 1 << kByGraphs, .most_bytes = INFINITY}};
  const HwPlan* plan = &contest.plan;
  HwStatus status =
      pixels->depth == 8 ? HwSurveyPixels(job, pixels, &contest.plan) : HW_OK;
  if (status == HW_OK) status = TryWays(&contest, plan->ways);
  if (status == HW_OK)
    status = TryWays(&contest, WaysInDoubt(&contest) & ~plan->ways);
  if (status == HW_OK && !contest.best.data)
    status = HwEncodeBy(&contest.leader, job, input, &contest.best);
  free(contest.repeats.list);
  if (status != HW_OK) free(contest.best.data);
  *out = status == HW_OK ? contest.best : (HwBytes){0};
  return status;
}
