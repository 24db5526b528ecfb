// A way to code an image, and a walk through the symbols that it gives.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SCHEME_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SCHEME_H_

#include "base/job.h"
#include "lossless/encoder/webp/symbols.h"

// What starts at a pixel. A copy goes on until the next thing starts. It comes
// from the pixel's longest match, or from one of a few that are near.
enum { kColour, kNothing, kFarCopy, kNearCopy };
enum { kNearCount = 4, kStartBits = 4 };

// A parse says that for every pixel. The search writes two in turn, and this
// third one stays at colours alone.
enum { kWithoutCopies = 2 };

// A picture after libwebp's transforms.
typedef struct {
  const HwJob* job;
  VP8LEncoder* encoder;
  const uint32_t* argb;
  int width, height;
  // For each pixel, the distance to its longest match, as libwebp gives it. The
  // three parses take the place of its length.
  uint32_t* notes;
  int near[kNearCount];  // Distances.
} HwWebpImage;

// libwebp makes its tiles so large that there are no more.
enum { kMostTiles = 2600 };

// One way to code an image.
typedef struct {
  int parse;  // Which of the three.
  int cache_bits;
  int tile_bits, columns, tiles;
  int map_bits;
  int groups;  // Of five codes each.
  uint8_t group_of[kMostTiles];
} HwScheme;

HW_INLINE int HwTileAt(const HwScheme* scheme, int x, int y) {
  return (y >> scheme->tile_bits) * scheme->columns + (x >> scheme->tile_bits);
}

HW_INLINE int HwStartIn(uint32_t note, int parse) {
  return note >> parse * kStartBits & ((1 << kStartBits) - 1);
}

HW_INLINE int HwFarDistanceIn(uint32_t note) { return note >> MAX_LENGTH_BITS; }

// How far a decoder would have come.
typedef struct {
  int at;
  HwCache cache;
} HwProgress;

// Visits the symbols of all that starts before pixel `end`.
HW_INLINE void HwWalkUpTo(const HwWebpImage* whole, const HwScheme* scheme,
                          int end, HwProgress* progress, HwVisit visit,
                          void* visitor) {
  const HwWebpImage image = *whole;
  const int area = image.width * image.height, parse = scheme->parse;
  int at = progress->at;
  while (at < end && !HwIsCancelled(image.job)) {
    const int x = at % image.width,
              tile = HwTileAt(scheme, x, at / image.width),
              group = scheme->group_of[tile];
    const int next_tile =
        HwMin((x | ((1 << scheme->tile_bits) - 1)) + 1, image.width);
    for (const int stop = HwMin(at - x + next_tile, end); at < stop;) {
      const int first = at++, start = HwStartIn(image.notes[first], parse);
      if (start == kColour) {
        HwVisitColour(&progress->cache, image.argb[first], tile, group, visit,
                      visitor);
        continue;
      }
      while (at < area && HwStartIn(image.notes[at], parse) == kNothing) ++at;
      const int distance = start == kFarCopy
                               ? HwFarDistanceIn(image.notes[first])
                               : image.near[start - kNearCopy];
      visit(visitor, tile, group, HwPrefixed(kLengths, at - first));
      visit(visitor, tile, group, HwDistanceSymbol(image.width, distance));
      for (int i = first; progress->cache.bits && i < at; ++i)
        HwRemember(&progress->cache, image.argb[i]);
    }
  }
  progress->at = at;
}

HW_INLINE void HwWalkImage(const HwWebpImage* image, const HwScheme* scheme,
                           HwVisit visit, void* visitor) {
  HwProgress progress = {.cache.bits = scheme->cache_bits};
  HwWalkUpTo(image, scheme, image->width * image->height, &progress, visit,
             visitor);
}

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_WEBP_SCHEME_H_
