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
// A coder may win unless it was so much larger than another, on the sample.
static const float kMargin = 1.05f, kWideMargin = 1.1f;
// With more bytes to a pixel, a picture is dense. Patterns then take four times
// as long as graphs, and must promise far less on a photo.
static const float kDenseBytes = 0.25f, kSlowMargin = 0.75f;
// A dense picture may gain more than its sample: from WebP's groups of codes,
// and in differences, which the seams between patches hurt.
static const float kDenseMargin = 1.2f;
// A sample is too short for long copies. With less than this share of novelty,
// WebP may gain on patterns in proportion.
static const float kLittleNovelty = 0.17f;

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

static float PerPixel(const Survey* survey, HwWay one, HwWay other) {
  return fminf(survey->sizes[one], survey->sizes[other]) /
         (survey->sample.width * survey->sample.height);
}

static int IsDense(const Survey* survey) {
  return PerPixel(survey, kByPatterns, kByWebp) > kDenseBytes;
}

// The least that a drawn way may come to on the picture, in its sample's terms.
static float Hope(const Survey* survey, HwWay way) {
  const float size = survey->sizes[way];
  if (isinf(size)) return size;
  return (way == kByWebp ? fmaxf(size - kTableBytes, 0) : size) *
         (1 - kRepeatWorth * survey->repeats);
}

// Graphs beat WebP on a photo, and patterns on a drawing. Any way may win on
// other pictures, most of which are computed.
typedef enum { kPhoto, kDrawing, kOther } Kind;

static Kind KindOf(const Survey* survey) {
  const float patterns = survey->sizes[kByPatterns],
              graphs = survey->sizes[kByGraphs];
  if (survey->sizes[kByDifferences] <
      fminf(kDenseMargin * patterns, kWideMargin * graphs))
    return kOther;
  if (Hope(survey, kByWebp) >= kMargin * graphs) return kPhoto;
  const float margin = fmaxf(IsDense(survey) ? kDenseMargin : kMargin,
                             kLittleNovelty / (1 - survey->repeats));
  return survey->sizes[kByWebp] >= margin * patterns ? kDrawing : kOther;
}

static int WaysForPhoto(const Survey* survey) {
  const float graphs = survey->sizes[kByGraphs];
  const int is_slow =
      IsDense(survey) && survey->job->header.method < kThoroughMethod;
  if (Hope(survey, kByPatterns) <
      (is_slow ? kSlowMargin : kWideMargin) * graphs)
    return 1 << kByPatterns;
  // Where patterns beat graphs, it may only look like a photo.
  const int tries_webp = survey->sizes[kByPatterns] < graphs &&
                         Hope(survey, kByWebp) < kWideMargin * graphs;
  return 1 << kByGraphs | tries_webp << kByWebp;
}

// A bit for each way that suits the kind of picture.
static int WaysForKind(const Survey* survey, float least) {
  const Kind kind = KindOf(survey);
  if (kind == kPhoto) return WaysForPhoto(survey);
  if (kind == kDrawing) return 1 << kByPatterns;
  if (!IsDense(survey)) return kDrawnWays;  // They are then quick.
  const float bar = fminf(kDenseMargin * least, survey->sizes[kByWebp]);
  return 1 << kByWebp | (Hope(survey, kByPatterns) <= bar) << kByPatterns |
         (Hope(survey, kByDifferences) <= bar) << kByDifferences;
}

static HwPlan PlanOf(const Survey* survey) {
  float least = INFINITY;
  for (HwWay way = 0; way < kWays; ++way)
    least = fminf(least, survey->sizes[way]);
  const float graphs = survey->sizes[kByGraphs];
  const int tries_graphs =
      graphs == least || graphs < kMargin * least * (1 - survey->repeats);
  return (HwPlan){
      .ways = WaysForKind(survey, least) | tries_graphs << kByGraphs,
      .first = IsDense(survey) ? kByWebp : kByPatterns,
      .bytes_per_pixel = PerPixel(survey, kByPatterns, kByGraphs)};
}

HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels,
                        HwPlan* plan) {
  if (job->header.method < kThoroughMethod && HwMayGo(kByWebp, job) &&
      HwIsSmall(pixels) &&
      HwCountColours(pixels, kPackedColours) <= kPackedColours) {
    *plan =
        (HwPlan){1 << kByWebp, .bytes_per_pixel = INFINITY, .pace = kQuickly};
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
