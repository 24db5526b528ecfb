#include "lossless/encoder/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lossless/encoder/encoders.h"
#include "lossless/tasks.h"

enum { kColourSlotBits = 10, kRunSlotBits = 17 };
// Only runs whose hash has these bits clear are looked at, so that the table
// remembers as far back as libwebp can copy from: a million pixels.
enum { kSkippedRuns = 7 };
// A pixel has left the hash of a run after 64 / kRunShift others.
enum { kRunShift = 8 };

enum { kPatchWidth = 64, kPatchHeight = 16 };
enum { kSampledOneIn = 16, kFewestPatches = 8 };
enum { kMostPatches = 127 };  // They make one tile, which needs one thread.

// libwebp's size against that on graphs, for the sample.
static const float kClearlyDrawn = 0.6f, kClearlyPhoto = 1.05f;
// For the whole picture, its code tables count for less, and repeats may save
// it more than their share.
static const float kTableBytes = 300, kRepeatWorth = 1.5f;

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

enum { kTryDrawn, kTryGraphs, kFindRepeats, kProbes };

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  HwPixels sample;
  HwBytes drawn, on_graphs;
  float repeats;
} Survey;

static HwStatus Probe(void* context, int probe) {
  Survey* survey = context;
  switch (probe) {
    case kTryDrawn:
      return HwEncodeDrawn(survey->job, &survey->sample, 1, &survey->drawn);
    case kTryGraphs:
      return HwEncodeOnGraphs(survey->job,
                              HwGetLosslessKernels(survey->job->plain_kernels),
                              &survey->sample, &survey->on_graphs);
    default:
      return MeasureRepeats(survey->job, survey->pixels, &survey->repeats);
  }
}

HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels,
                        HwKind* kind) {
  *kind = kUnsure;
  if (pixels->width < 2 * kPatchWidth || pixels->height < 8 * kPatchHeight) {
    return HW_OK;
  }
  Survey survey = {.job = job, .pixels = pixels, .sample = Sample(pixels)};
  const HwStatus status = survey.sample.samples
                              ? HwForEachTile(job, kProbes, Probe, &survey)
                              : HW_OUT_OF_MEMORY;
  const float drawn = survey.drawn.size, on_graphs = survey.on_graphs.size;
  const float least_drawn =
      fmaxf(drawn - kTableBytes, 0) * (1 - kRepeatWorth * survey.repeats);
  if (drawn < kClearlyDrawn * on_graphs) {
    *kind = kDrawn;
  } else if (least_drawn > kClearlyPhoto * on_graphs) {
    *kind = kPhoto;
  }
  free((void*)survey.sample.samples);
  free(survey.drawn.data);
  free(survey.on_graphs.data);
  return status;
}
