#include "lossless/encoder/novelty.h"

#include <math.h>
#include <string.h>

#include "file/pages.h"
#include "lossless/encoder/encoders.h"
#include "src/dsp/lossless_common.h"

// Looking at one run in so many, the table remembers as far back as libwebp can
// copy from: a million pixels.
enum { kOneRunIn = 8, kSlotBits = 17 };
// A change has left the hash of a run after 64 / kRunShift others.
enum { kRunShift = 8 };

// Follows what one predictor misses. WebP copies such changes, so it finds a
// texture again under a gradient, where no colour repeats.
typedef struct {
  uint64_t run;
  int last_x;
  int64_t looked_at, repeated;
  uint16_t* seen;
} Tracker;

HW_INLINE void Track(Tracker* tracker, int x, uint32_t change, int is_detail) {
  if (!change) return;
  const uint64_t gap = x - tracker->last_x;
  tracker->last_x = x;
  tracker->run = (tracker->run << kRunShift) + HwScramble(gap << 32 | change);
  const uint64_t hash = HwScramble(tracker->run ^ tracker->run >> 32);
  if ((hash >> 32) % kOneRunIn || !is_detail) return;
  uint16_t *slot = &tracker->seen[hash >> (64 - kSlotBits)], tag = hash >> 16;
  ++tracker->looked_at;
  tracker->repeated += *slot == tag;
  *slot = tag;
}

HW_INLINE void TrackRow(const HwPixels* pixels, int y, int channels,
                        Tracker* by_west, Tracker* by_gradient) {
  const uint8_t *row = HwRowOf(pixels, y), *above = HwRowOf(pixels, y - 1);
  if (!memcmp(row, above, (size_t)pixels->width * channels)) return;
  by_west->run = by_west->last_x = by_gradient->run = by_gradient->last_x = 0;
  uint32_t west = HwArgbAt(row, 0, channels),
           north_west = HwArgbAt(above, 0, channels);
  for (int x = 1; x < pixels->width; ++x) {
    const uint32_t colour = HwArgbAt(row, x, channels),
                   north = HwArgbAt(above, x, channels);
    if (colour == west && north == north_west) continue;
    const uint32_t step = VP8LSubPixels(colour, west),
                   bend = VP8LSubPixels(step, VP8LSubPixels(north, north_west));
    const int is_detail = step && bend && colour != north;
    Track(by_west, x, step, is_detail);
    Track(by_gradient, x, bend, is_detail);
    west = colour, north_west = north;
  }
}

static HwNovelty NoveltyOf(Tracker tracker) {
  return (HwNovelty){kOneRunIn * (tracker.looked_at - tracker.repeated),
                     tracker.repeated / (tracker.looked_at + 1.f)};
}

HwStatus HwMeasureNovelty(const HwJob* job, const HwPixels* pixels,
                          HwNovelty* novelty) {
  uint16_t* seen = HwMapPages(2 * sizeof(*seen) << kSlotBits);
  if (!seen) return HW_OUT_OF_MEMORY;
  Tracker by_west = {.seen = seen},
          by_gradient = {.seen = seen + (1 << kSlotBits)};
  for (int y = 1; y < pixels->height && !HwIsCancelled(job); ++y)
    TrackRow(pixels, y, pixels->channels, &by_west, &by_gradient);
  HwUnmapPages(seen);
  const HwNovelty one = NoveltyOf(by_west), other = NoveltyOf(by_gradient);
  *novelty = (HwNovelty){fminf(one.new_pixels, other.new_pixels),
                         fmaxf(one.repeats, other.repeats)};
  return HW_OK;
}
