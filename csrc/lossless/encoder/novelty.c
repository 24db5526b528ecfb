#include "lossless/encoder/novelty.h"

#include <math.h>
#include <string.h>

#include "file/pages.h"
#include "lossless/encoder/encoders.h"
#include "src/dsp/lossless_common.h"

// Looking at one run in so many, the table remembers as far back as libwebp can
// copy from: a million pixels.
enum { kOneRunIn = 8, kMostSlotBits = 17 };
// A change has left the hash of a run after 64 / kRunShift others. Slight ones
// make longer runs, or a smooth grey photo would repeat by chance.
enum { kRunShift = 8, kSlightShift = 4 };
// A smooth overlay leaves next to nothing to one of these. North is no better
// than the gradient.
enum { kWest, kGradient, kNorthWest, kNorthEast, kPredictors };

// Follows what one predictor misses. WebP copies such changes, so it finds a
// texture again under a gradient, where no colour repeats.
typedef struct {
  uint64_t run;
  int last_x;
  int64_t looked_at, repeated;
  int slot_bits;  // A small picture leaves the other pages untouched.
  uint16_t seen[1 << kMostSlotBits];
} Tracker;

// From -4 to 3 in each channel.
HW_INLINE int IsSlight(uint32_t change) {
  return !(VP8LAddPixels(change, 0x04040404) & 0xf8f8f8f8);
}

HW_INLINE void Track(Tracker* tracker, int x, uint32_t change, int is_detail) {
  if (!change) return;
  const uint64_t gap = x - tracker->last_x;
  tracker->last_x = x;
  tracker->run <<= IsSlight(change) ? kSlightShift : kRunShift;
  tracker->run += HwScramble(gap << 32 | change);
  const uint64_t hash = HwScramble(tracker->run ^ tracker->run >> 32);
  if (!is_detail || (hash >> 32) % kOneRunIn) return;
  uint16_t *slot = &tracker->seen[hash >> (64 - tracker->slot_bits)],
           tag = hash >> 16;
  ++tracker->looked_at;
  tracker->repeated += *slot == tag;
  *slot = tag;
}

static void TrackRow(const HwPixels* pixels, int y, Tracker* trackers) {
  const int channels = pixels->channels;
  const uint8_t *row = HwRowOf(pixels, y), *above = HwRowOf(pixels, y - 1);
  if (!memcmp(row, above, (size_t)pixels->width * channels)) return;
  for (int i = 0; i < kPredictors; ++i)
    trackers[i].run = trackers[i].last_x = 0;
  uint32_t colour = HwArgbAt(row, 0, channels),
           north = HwArgbAt(above, 0, channels),
           north_east = HwArgbAt(above, 1, channels);
  for (int x = 1; x < pixels->width - 1; ++x) {
    const uint32_t west = colour, north_west = north;
    colour = HwArgbAt(row, x, channels);
    north = north_east, north_east = HwArgbAt(above, x + 1, channels);
    if (colour == west && colour == north && colour == north_west &&
        colour == north_east)
      continue;
    const uint32_t gradient =
        VP8LAddPixels(west, VP8LSubPixels(north, north_west));
    const uint32_t guesses[] = {[kWest] = west,
                                [kGradient] = gradient,
                                [kNorthWest] = north_west,
                                [kNorthEast] = north_east};
    const int is_detail =
        colour != west && colour != north && colour != gradient;
    HW_UNROLLED for (int i = 0; i < kPredictors; ++i)
        Track(&trackers[i], x, VP8LSubPixels(colour, guesses[i]), is_detail);
  }
}

HwStatus HwMeasureNovelty(const HwJob* job, const HwPixels* pixels,
                          HwNovelty* novelty) {
  Tracker* trackers = HwMapPages(kPredictors * sizeof(*trackers));
  if (!trackers) return HW_OUT_OF_MEMORY;
  const unsigned runs = (int64_t)pixels->width * pixels->height / kOneRunIn;
  for (int i = 0; i < kPredictors; ++i)
    trackers[i].slot_bits = HwMin(HwLog2(runs | 1) + 1, kMostSlotBits);
  for (int y = 1; y < pixels->height && !HwIsCancelled(job); ++y)
    TrackRow(pixels, y, trackers);
  *novelty = (HwNovelty){.new_pixels = INFINITY};
  for (const Tracker* one = trackers; one < trackers + kPredictors; ++one) {
    novelty->new_pixels = fminf(novelty->new_pixels,
                                kOneRunIn * (one->looked_at - one->repeated));
    novelty->repeats =
        fmaxf(novelty->repeats, one->repeated / (one->looked_at + 1.f));
  }
  HwUnmapPages(trackers);
  return HW_OK;
}
