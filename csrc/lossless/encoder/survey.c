#include "lossless/encoder/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "file/pages.h"
#include "file/threads.h"

enum { kColourSlotBits = 10, kRunSlotBits = 17 };
// Only runs whose hash has these bits clear are looked at, so that the table
// remembers as far back as libwebp can copy from: a million pixels.
enum { kSkippedRuns = 7 };
// A pixel has left the hash of a run after 64 / kRunShift others.
enum { kRunShift = 8 };

// With so few colours WebP packs several pixels into a symbol, and decodes
// many times faster than the others. In a small picture, only thorough methods
// look further.
enum { kPackedColours = 16, kThoroughMethod = 5 };

enum { kPatchWidth = 64, kPatchHeight = 16 };
enum { kSampledOneIn = 16, kFewestPatches = 8 };
enum { kMostPatches = 127 };  // They make one tile, which needs one thread.

// How a whole picture may differ from its sample. libwebp's code tables count
// for less, and repeats may save it and the patterns more than their share.
static const float kTableBytes = 300, kRepeatWorth = 1.5f;
// A coder is tried unless it was so much larger than another, on the sample.
static const float kMargin = 1.05f, kWideMargin = 1.1f;
// WebP's estimate has one group of codes, where a computed picture gets many.
static const float kGroupsMargin = 1.2f;
// A sample is too short for long copies, which may make up a whole picture.
static const float kAllRepeats = 0.9f, kCopiesMargin = 1.3f;
// The seams between patches hurt differences most. If they still beat a coder
// by far, it needs no try.
static const float kSeamMargin = 1.35f, kRout = 2;
// With more bytes to a pixel, patterns take four times as long as graphs, and
// must promise far less. With few repeats too, the sample tells all.
static const float kDenseBytes = 0.25f, kSlowMargin = 0.75f,
                   kFewRepeats = 0.05f;
// A screenshot repeats as much, but takes under half as many bytes to a pixel.
static const float kMostlyRepeats = 0.5f, kNoisyBytes = 0.2f;

int HwCountColours(const HwPixels* pixels, int limit) {
  // The first pixel's colour marks an empty slot.
  const uint32_t first = HwArgbAt(pixels->samples, 0, pixels->channels);
  uint32_t slots[1 << kColourSlotBits] = {0}, previous = 0;
  int count = 1;
  for (int y = 0; y < pixels->height; ++y) {
    const uint8_t* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels) ^ first;
      if (!colour || colour == previous) continue;
      previous = colour;
      int slot = HwScramble(colour) >> (64 - kColourSlotBits);
      while (slots[slot] && slots[slot] != colour) {
        slot = (slot + 1) % (1 << kColourSlotBits);
      }
      if (!slots[slot] && ++count > limit) return count;
      slots[slot] = colour;
    }
  }
  return count;
}

// Of the pixels that differ from both west and north, the share that end a run
// which was seen before.
static HwStatus MeasureRepeats(const HwJob* job, const HwPixels* pixels,
                               float* share) {
  uint32_t* seen = HwMapPages(sizeof(*seen) << kRunSlotBits);
  if (!seen) return HW_OUT_OF_MEMORY;
  uint64_t novel = 1, repeated = 0;
  for (int y = 1; y < pixels->height && !HwIsCancelled(job); ++y) {
    const uint8_t *row = HwRowOf(pixels, y), *above = HwRowOf(pixels, y - 1);
    uint64_t run = 0;
    uint32_t west = 0;
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels);
      run = (run << kRunShift) + HwScramble(colour);
      const uint64_t hash = HwScramble(run ^ run >> 32);
      if (!(hash >> 32 & kSkippedRuns) && colour != west &&
          colour != HwArgbAt(above, x, pixels->channels)) {
        uint32_t* slot = &seen[hash >> (64 - kRunSlotBits)];
        ++novel;
        repeated += *slot == (uint32_t)hash;
        *slot = (uint32_t)hash;
      }
      west = colour;
    }
  }
  HwUnmapPages(seen);
  *share = (float)repeated / novel;
  return HW_OK;
}

// Stacks patches from all over the picture. The caller frees the samples.
static HwPixels Sample(const HwPixels* pixels) {
  const int64_t area = (int64_t)pixels->width * pixels->height;
  const int patches =
      HwClamp(area / (kPatchWidth * kPatchHeight * kSampledOneIn),
              kFewestPatches, kMostPatches);
  HwPixels sample = *pixels;
  sample.width = kPatchWidth;
  sample.height = patches * kPatchHeight;
  sample.stride = kPatchWidth * pixels->channels;
  uint8_t* next = malloc(sample.stride * sample.height);
  sample.samples = next;
  for (int i = 0; next && i < patches; ++i) {
    // Steps of the golden ratio spread them evenly from side to side.
    const int x =
        (HwScramble(i + 1) >> 32) * (pixels->width - kPatchWidth) >> 32;
    const int top =
        (pixels->height - kPatchHeight) * (2 * i + 1) / (2 * patches);
    for (int y = top; y < top + kPatchHeight; ++y, next += sample.stride) {
      memcpy(next, (const uint8_t*)HwRowOf(pixels, y) + x * pixels->channels,
             sample.stride);
    }
  }
  return sample;
}

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  HwPixels sample;
  float sizes[kWays], repeats;
} Survey;

static HwStatus TryOnSample(Survey* survey, HwWay way) {
  if (!HwMayGo(way, survey->job)) return HW_OK;
  HwBytes payload = {0};
  const HwStatus status =
      HwEncodeBy(&(HwAttempt){way, .pace = kForAnEstimate}, survey->job,
                 &(HwInput){.pixels = survey->sample}, &payload);
  survey->sizes[way] = payload.size;
  free(payload.data);
  return status;
}

// Differences wait for the others' sizes, so repeats take their turn.
static HwStatus Probe(void* context, int way) {
  Survey* survey = context;
  if (way != kByDifferences) return TryOnSample(survey, way);
  return MeasureRepeats(survey->job, survey->pixels, &survey->repeats);
}

// WebP gets a try at the picture if its sample is smaller than this.
static float WebpMustBeat(const Survey* survey) {
  const float patterns = survey->sizes[kByPatterns],
              webp = survey->sizes[kByWebp], graphs = survey->sizes[kByGraphs];
  const float area = survey->sample.width * survey->sample.height;
  // Where noise repeats, the sample has met each piece of it only once.
  if (survey->repeats > kMostlyRepeats && patterns > kNoisyBytes * area)
    return kWideMargin * graphs;
  if (survey->repeats > kAllRepeats) return kCopiesMargin * patterns;
  const int is_computed = webp > kDenseBytes * area || graphs > kRout * webp;
  return (is_computed ? kGroupsMargin : kMargin) * patterns;
}

static HwPlan PlanOf(const Survey* survey) {
  const float patterns = survey->sizes[kByPatterns],
              differences = survey->sizes[kByDifferences],
              webp = survey->sizes[kByWebp], graphs = survey->sizes[kByGraphs];
  const float novel = 1 - kRepeatWorth * survey->repeats;
  const float area = survey->sample.width * survey->sample.height;
  const int webp_wins = webp < fminf(fminf(patterns, differences), graphs);
  const int is_dense =
      webp > kDenseBytes * area && survey->repeats < kFewRepeats;
  if (is_dense && webp_wins) {
    const int tries_graphs = graphs < kMargin * webp;
    return (HwPlan){1 << kByWebp | tries_graphs << kByGraphs,
                    .bytes_per_pixel = webp / area};
  }
  const float whole_webp = fmaxf(webp - kTableBytes, 0) * novel;
  const int is_photo = whole_webp >= kMargin * graphs;
  // Where patterns beat graphs, it may only look like one.
  const int webp_may_win =
      !is_photo || (patterns < graphs && whole_webp < kWideMargin * graphs);
  const int is_slow = patterns > kDenseBytes * area && is_photo &&
                      survey->job->header.method < kThoroughMethod;
  const int tries_patterns =
      HwMayGo(kByPatterns, survey->job) &&
      patterns * novel < kRout * differences &&
      patterns * novel < (is_slow ? kSlowMargin : kWideMargin) * graphs;
  const int tries_graphs =
      graphs < kRout * differences &&
      (!tries_patterns || graphs < kMargin * patterns * (1 - survey->repeats));
  // A photo that repeats may do so brighter or darker too.
  const int tries_differences =
      differences < fminf(kSeamMargin * patterns, kWideMargin * graphs) ||
      (graphs < patterns && survey->repeats > kMostlyRepeats);
  const int tries_webp = webp_may_win && webp < WebpMustBeat(survey) &&
                         webp * novel < kRout * differences;
  return (HwPlan){.ways = tries_patterns << kByPatterns |
                          tries_differences << kByDifferences |
                          tries_webp << kByWebp | tries_graphs << kByGraphs,
                  .bytes_per_pixel = fminf(patterns, graphs) / area};
}

HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels,
                        HwPlan* plan) {
  if (job->header.method < kThoroughMethod && HwMayGo(kByWebp, job) &&
      HwIsSmall(pixels) &&
      HwCountColours(pixels, kPackedColours) <= kPackedColours) {
    *plan = (HwPlan){1 << kByWebp, INFINITY, kQuickly};
    return HW_OK;
  }
  *plan = (HwPlan){.ways = kEveryWay};
  if (pixels->width < 2 * kPatchWidth || pixels->height < 8 * kPatchHeight) {
    return HW_OK;
  }
  Survey survey = {.job = job, .pixels = pixels, .sample = Sample(pixels)};
  if (!survey.sample.samples) return HW_OUT_OF_MEMORY;
  for (HwWay way = 0; way < kWays; ++way) survey.sizes[way] = INFINITY;
  HwStatus status = HwTryTasks(job, kWays, Probe, &survey);
  // Differences suit computed pictures, as other coders of drawings do.
  const float drawn = HwMayGo(kByWebp, job)
                          ? survey.sizes[kByWebp] - kTableBytes
                          : survey.sizes[kByPatterns];
  if (status == HW_OK && drawn < kWideMargin * survey.sizes[kByGraphs])
    status = TryOnSample(&survey, kByDifferences);
  free((void*)survey.sample.samples);
  *plan = PlanOf(&survey);
  return status;
}
