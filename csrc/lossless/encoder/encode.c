// Tries the coders on a sample of the picture, and runs those that lead.

#include "lossless/encoder/encode.h"

#include <stdlib.h>
#include <string.h>

#include "lossless/encoder/encoders.h"

// Patterns come first, since they are quick where they win.
typedef enum { kByPatterns, kByDifferences, kByGraphs, kByWebp, kWays } Way;

enum { kPatchWidth = 64, kPatchHeight = 16 };
// WebP must pack the same pixels into a symbol as it would in the picture.
enum { kMostPackedPixels = 8 };
enum { kSampledOneIn = 16, kFewestPatches = 8 };
enum { kMostPatches = 127 };  // They make one tile, which needs one thread.

// A coder is close to another if its sample is no more than so much larger.
static const float kCloseRatio = 1.1f, kCloseBytes = 16;
// Graphs take more bytes than this for a pixel of a photo.
static const float kColourPhotoBytes = 0.5f, kGreyPhotoBytes = 0.25f;
// From this method on, a photo is worth the time that patterns take on it.
enum { kThoroughMethod = 5 };

static uint64_t Scramble(uint64_t value) {
  return value * UINT64_C(0x9e3779b97f4a7c15);
}

static int MayGo(Way way, const HwJob* job, const HwPixels* pixels) {
  if (way == kByGraphs) return 1;
  // Patterns are learned too, and would hide what learning is worth.
  return pixels->depth == 8 &&
         (way == kByWebp || job->header.K != kNothingLearned);
}

static HwStatus EncodeBy(Way way, const HwJob* job, const HwPixels* pixels,
                         size_t size_to_beat, HwBytes* out) {
  if (way == kByWebp) return HwEncodeWebp(job, pixels, out);
  if (way != kByGraphs)
    return HwEncodePatterns(job, pixels, way == kByDifferences, size_to_beat,
                            out);
  return HwEncodeOnGraphs(job, HwGetLosslessKernels(job->plain_kernels), pixels,
                          out);
}

// Stacks patches from all over the picture. The caller frees the samples.
static HwPixels Sample(const HwPixels* pixels) {
  const int patches =
      HwClamp(HwAreaOf(pixels) / (kPatchWidth * kPatchHeight * kSampledOneIn),
              kFewestPatches, kMostPatches);
  HwPixels sample = *pixels;
  sample.width = kPatchWidth;
  sample.height = patches * kPatchHeight;
  sample.stride = kPatchWidth * pixels->channels;
  uint8_t* next = malloc(sample.stride * sample.height);
  sample.samples = next;
  for (int i = 0; next && i < patches; ++i) {
    // Steps of the golden ratio spread them evenly from side to side.
    const int spot =
        (Scramble(i + 1) >> 32) * (pixels->width - kPatchWidth) >> 32;
    const int x = spot - spot % kMostPackedPixels;
    const int top =
        (pixels->height - kPatchHeight) * (2 * i + 1) / (2 * patches);
    for (int y = top; y < top + kPatchHeight; ++y, next += sample.stride) {
      memcpy(next, (const uint8_t*)HwRowOf(pixels, y) + x * pixels->channels,
             sample.stride);
    }
  }
  return sample;
}

static HwStatus Measure(Way way, HwJob job, const HwPixels* sample,
                        size_t sizes[kWays]) {
  if (!MayGo(way, &job, sample)) return HW_OK;
  // Its default would take half as long as graphs do on the whole picture.
  if (way == kByWebp) job.header.method = 0;
  HwBytes payload = {0};
  const HwStatus status = EncodeBy(way, &job, sample, SIZE_MAX, &payload);
  sizes[way] = payload.size;
  free(payload.data);
  return status;
}

static int IsClose(size_t size, size_t leader) {
  return size <= kCloseRatio * leader + kCloseBytes;
}

static int IsPhoto(const HwPixels* sample, const size_t sizes[kWays]) {
  const float least =
      sample->channels < 3 ? kGreyPhotoBytes : kColourPhotoBytes;
  return sizes[kByGraphs] > least * HwAreaOf(sample) &&
         sizes[kByGraphs] < sizes[kByWebp];
}

// Clears the ways that trail on a sample.
static HwStatus Shortlist(const HwJob* job, const HwPixels* pixels,
                          int is_listed[kWays]) {
  const HwPixels sample = Sample(pixels);
  if (!sample.samples) return HW_OUT_OF_MEMORY;
  size_t sizes[kWays] = {SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX};
  HwStatus status = Measure(kByGraphs, *job, &sample, sizes);
  if (status == HW_OK) status = Measure(kByWebp, *job, &sample, sizes);
  const int is_photo = IsPhoto(&sample, sizes);
  if (is_photo && job->header.method < kThoroughMethod) {
    sizes[kByWebp] = SIZE_MAX;
  } else {
    for (Way way = 0; way < kByGraphs && status == HW_OK; ++way)
      status = Measure(way, *job, &sample, sizes);
  }
  free((void*)sample.samples);
  for (Way way = 0; way < kWays; ++way) {
    for (Way rival = 0; rival < kWays; ++rival)
      is_listed[way] &= IsClose(sizes[way], sizes[rival]);
  }
  // Patterns find more in a whole picture, so graphs seldom make up a deficit.
  is_listed[kByGraphs] &= sizes[kByGraphs] < sizes[kByPatterns];
  // So do WebP's copies, which is all that a drawing has if nothing is learned.
  is_listed[kByWebp] |= !is_photo && job->header.K == kNothingLearned;
  return status;
}

HwStatus HwEncodeLossless(const HwJob* job, const HwPixels* pixels,
                          HwBytes* out, uint32_t* checksum) {
  *checksum = HwChecksumPixels(pixels, pixels->channels);
  int is_listed[kWays];
  for (Way way = 0; way < kWays; ++way)
    is_listed[way] = MayGo(way, job, pixels);
  const int is_sampled = pixels->depth == 8 &&
                         pixels->width >= 2 * kPatchWidth &&
                         pixels->height >= kFewestPatches * kPatchHeight;
  HwStatus status = is_sampled ? Shortlist(job, pixels, is_listed) : HW_OK;
  HwBytes best = {NULL, SIZE_MAX};
  for (Way way = 0; way < kWays && status == HW_OK; ++way) {
    if (!is_listed[way]) continue;
    HwBytes payload = {0};
    status = EncodeBy(way, job, pixels, best.size, &payload);
    if (status == HW_OK) HwKeepSmaller(&best, payload);
  }
  if (status != HW_OK) free(best.data);
  *out = status == HW_OK ? best : (HwBytes){0};
  return status;
}

int HwHasFewColours(const HwPixels* pixels) {
  enum { kSlotBits = 10 };
  if (pixels->depth != 8) return 0;
  // Any grey picture would fit a palette.
  int room = (pixels->channels < 3 ? 32 : 256) - 1;
  // The first pixel's colour marks an empty slot.
  const uint32_t first = HwArgbAt(pixels->samples, 0, pixels->channels);
  uint32_t slots[1 << kSlotBits] = {0}, previous = 0;
  for (int y = 0; y < pixels->height; ++y) {
    const uint8_t* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels) ^ first;
      if (!colour || colour == previous) continue;
      previous = colour;
      int slot = Scramble(colour) >> (64 - kSlotBits);
      while (slots[slot] && slots[slot] != colour)
        slot = (slot + 1) % (1 << kSlotBits);
      if (!slots[slot] && --room < 0) return 0;
      slots[slot] = colour;
    }
  }
  return 1;
}
