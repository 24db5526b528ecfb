#include "lossless/encoder/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lossless/tasks.h"

enum { kColourSlotBits = 10, kRunSlotBits = 17 };
// Only runs whose hash has these bits clear are looked at, so that the table
// remembers as far back as libwebp can copy from: a million pixels.
enum { kSkippedRuns = 7 };
// A pixel has left the hash of a run after 64 / kRunShift others.
enum { kRunShift = 8 };

// With so few colours libwebp packs several pixels into a symbol, and decodes
// many times faster than the others. Only thorough methods look further, and
// larger pictures, for which it would take too much memory.
enum { kPackedColours = 16, kMostPacked = 1 << 20, kThoroughMethod = 5 };

enum { kPatchWidth = 64, kPatchHeight = 16 };
enum { kSampledOneIn = 16, kFewestPatches = 8 };
enum { kMostPatches = 127 };  // They make one tile, which needs one thread.

// How a whole picture may differ from its sample. libwebp's code tables count
// for less, and repeats may save it and the patterns more than their share.
static const float kTableBytes = 300, kRepeatWorth = 1.5f;
// A coder is tried unless it was so much larger than another, on the sample.
static const float kMargin = 1.05f, kWideMargin = 1.1f;
// With more bytes to a pixel, patterns take four times as long as graphs, and
// must promise far less. With few repeats too, bands cost libwebp nothing.
static const float kDenseBytes = 0.25f, kSlowMargin = 0.75f,
                   kFewRepeats = 0.05f;

static uint64_t Scramble(uint64_t value) {
  return value * UINT64_C(0x9e3779b97f4a7c15);
}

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
      int slot = Scramble(colour) >> (64 - kColourSlotBits);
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
  uint32_t* seen = calloc(1 << kRunSlotBits, sizeof(*seen));
  if (!seen) return HW_OUT_OF_MEMORY;
  uint64_t novel = 1, repeated = 0;
  for (int y = 1; y < pixels->height && !HwIsCancelled(job); ++y) {
    const uint8_t *row = HwRowOf(pixels, y), *above = HwRowOf(pixels, y - 1);
    uint64_t run = 0;
    uint32_t west = 0;
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels);
      run = (run << kRunShift) + Scramble(colour);
      const uint64_t hash = Scramble(run ^ run >> 32);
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
  free(seen);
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
    const int x = (Scramble(i + 1) >> 32) * (pixels->width - kPatchWidth) >> 32;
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

static HwStatus Probe(void* context, int probe) {
  Survey* survey = context;
  if (probe == kWays)
    return MeasureRepeats(survey->job, survey->pixels, &survey->repeats);
  survey->sizes[probe] = INFINITY;
  if (!HwMayGo(probe, survey->job)) return HW_OK;
  HwBytes payload = {0};
  const HwStatus status =
      HwEncodeBy(probe, kOnce, survey->job, &survey->sample, &payload);
  survey->sizes[probe] = payload.size;
  free(payload.data);
  return status;
}

static HwPlan PlanOf(const Survey* survey) {
  const float patterns = survey->sizes[kByPatterns],
              webp = survey->sizes[kByWebp], graphs = survey->sizes[kByGraphs];
  const float novel = 1 - kRepeatWorth * survey->repeats;
  const float area = survey->sample.width * survey->sample.height;
  const int is_like_noise =
      webp > kDenseBytes * area && survey->repeats < kFewRepeats;
  if (is_like_noise && webp < fminf(patterns, graphs))
    return (HwPlan){1 << kByWebp, kInBands, webp / area};
  const int webp_may_win =
      fmaxf(webp - kTableBytes, 0) * novel < kMargin * graphs;
  const int is_slow = patterns > kDenseBytes * area && !webp_may_win &&
                      survey->job->header.method < kThoroughMethod;
  const int tries_patterns =
      HwMayGo(kByPatterns, survey->job) &&
      patterns * novel < (is_slow ? kSlowMargin : kWideMargin) * graphs;
  const int tries_graphs =
      !tries_patterns || graphs < kMargin * patterns * (1 - survey->repeats);
  const int tries_webp = webp_may_win && webp < kWideMargin * patterns;
  return (HwPlan){.ways = tries_patterns << kByPatterns |
                          tries_webp << kByWebp | tries_graphs << kByGraphs,
                  .webp_run = is_like_noise ? kInBands : kTwice,
                  .bytes_per_pixel = fminf(patterns, graphs) / area};
}

HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels,
                        HwPlan* plan) {
  if (job->header.method < kThoroughMethod &&
      (int64_t)pixels->width * pixels->height <= kMostPacked &&
      HwCountColours(pixels, kPackedColours) <= kPackedColours) {
    *plan = (HwPlan){.ways = 1 << kByWebp, .bytes_per_pixel = INFINITY};
    return HW_OK;
  }
  *plan = (HwPlan){.ways = kEveryWay, .webp_run = kTwice};
  if (pixels->width < 2 * kPatchWidth || pixels->height < 8 * kPatchHeight) {
    return HW_OK;
  }
  Survey survey = {.job = job, .pixels = pixels, .sample = Sample(pixels)};
  if (!survey.sample.samples) return HW_OUT_OF_MEMORY;
  const HwStatus status = HwForEachTile(job, kWays + 1, Probe, &survey);
  free((void*)survey.sample.samples);
  *plan = PlanOf(&survey);
  return status;
}
