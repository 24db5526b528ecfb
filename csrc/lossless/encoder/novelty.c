#include "lossless/encoder/novelty.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/pages.h"
#include "lossless/encoder/encoders.h"
#include "src/dsp/lossless_common.h"

// Looking at one run in so many, the table remembers as far back as libwebp can
// copy from: a million pixels.
enum { kOneRunIn = 8, kMostSlotBits = 17 };
// A change has left the hash of a run after 64 / kRunShift others. Slight ones
// make longer runs, or a smooth grey photo would repeat by chance. Vivid ones
// hardly do, and their short runs find a texture under noise.
enum { kRunShift = 8, kSlightShift = 4, kVividShift = 32 };
enum { kSlightChange = 4, kVividChange = 8, kClearEdge = 8 };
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

// From -reach to reach - 1 in each channel, for a power of two.
HW_INLINE int IsWithin(uint32_t change, uint32_t reach) {
  const uint32_t each = 0x01010101;
  return !(VP8LAddPixels(change, reach * each) & ~((2 * reach - 1) * each));
}

HW_INLINE int ShiftFor(uint32_t change) {
  if (IsWithin(change, kSlightChange)) return kSlightShift;
  const uint32_t grey = (change >> 8 & 255) * 0x010101;
  return IsWithin(VP8LSubPixels(change, grey), kVividChange) ? kRunShift
                                                             : kVividShift;
}

HW_INLINE void Track(Tracker* tracker, int x, uint32_t change, int is_detail) {
  if (!change) return;
  const uint64_t gap = x - tracker->last_x;
  tracker->last_x = x;
  tracker->run <<= ShiftFor(change);
  tracker->run += HwScramble(gap << 32 | change);
  const uint64_t hash = HwScramble(tracker->run ^ tracker->run >> 32);
  if (!is_detail || (hash >> 32) % kOneRunIn) return;
  uint16_t *slot = &tracker->seen[hash >> (64 - tracker->slot_bits)],
           tag = hash >> 16;
  ++tracker->looked_at;
  tracker->repeated += *slot == tag;
  *slot = tag;
}

// Whether a channel is 64 or more from a + b - c. Levels do not wrap around.
HW_INLINE int IsFar(uint32_t colour, uint32_t a, uint32_t b, uint32_t c) {
  int is_far = 0;
  HW_UNROLLED for (int shift = 0; shift < 32; shift += 8) {
    const int guess =
        (uint8_t)(a >> shift) + (uint8_t)(b >> shift) - (uint8_t)(c >> shift);
    is_far |= abs((uint8_t)(colour >> shift) - guess) >= 64;
  }
  return is_far;
}

HW_INLINE int IsWild(uint32_t colour, uint32_t west, uint32_t north,
                     uint32_t north_west) {
  const uint32_t top_bits = 0xc0c0c0c0;  // A quick look rules out most pixels.
  return (colour ^ west) & top_bits && (colour ^ north) & top_bits &&
         IsFar(colour, west, 0, 0) && IsFar(colour, north, 0, 0) &&
         IsFar(colour, west, north, north_west);
}

HW_INLINE int IsCrisp(uint32_t colour, uint32_t west, uint32_t north,
                      uint32_t north_west) {
  const int goes_down = (colour == north) & (west == north_west),
            goes_across = (colour == west) & (north == north_west);
  return (goes_down | goes_across) &
         !IsWithin(VP8LSubPixels(colour, north_west), kClearEdge);
}

typedef struct {
  int64_t wild, crisp;
} Counts;

static void TrackRow(const HwPixels* pixels, int y, Tracker* trackers,
                     Counts* counts) {
  const int channels = pixels->channels;
  const uint8_t *row = HwRowOf(pixels, y), *above = HwRowOf(pixels, y - 1);
  if (!memcmp(row, above, (size_t)pixels->width * channels)) return;
  int wild = 0, crisp = 0;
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
    wild += IsWild(colour, west, north, north_west);
    if (!is_detail) crisp += IsCrisp(colour, west, north, north_west);
  }
  counts->wild += wild, counts->crisp += crisp;
}

HwStatus HwMeasureNovelty(const HwJob* job, const HwPixels* pixels,
                          HwNovelty* novelty) {
  Tracker* trackers = HwMapPages(kPredictors * sizeof(*trackers));
  if (!trackers) return HW_OUT_OF_MEMORY;
  const int64_t area = HwAreaOf(pixels);
  const unsigned runs = area / kOneRunIn;
  for (int i = 0; i < kPredictors; ++i)
    trackers[i].slot_bits = HwMin(HwLog2(runs | 1) + 1, kMostSlotBits);
  Counts counts = {0};
  for (int y = 1; y < pixels->height && !HwIsCancelled(job); ++y)
    TrackRow(pixels, y, trackers, &counts);
  *novelty = (HwNovelty){.new_pixels = INFINITY,
                         .wild = (float)counts.wild / area,
                         .crisp = (float)counts.crisp / area};
  for (const Tracker* one = trackers; one < trackers + kPredictors; ++one) {
    novelty->new_pixels = fminf(novelty->new_pixels,
                                kOneRunIn * (one->looked_at - one->repeated));
    novelty->repeats =
        fmaxf(novelty->repeats, one->repeated / (one->looked_at + 1.f));
  }
  HwUnmapPages(trackers);
  return HW_OK;
}
