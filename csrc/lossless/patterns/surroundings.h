// What a pixel's neighbours say of it, in a still and in a frame alike.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_SURROUNDINGS_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_SURROUNDINGS_H_

#include "lossless/patterns/spelling.h"

enum { kMostRun = 255, kRunLengths = 9 };
enum { kMemories = 4 };
// A match below this may give way to one that only has the same pixels to its
// left.
enum { kFairLikeness = 8 };
// How a pixel was found.
enum { kAtOnce, kByLaterOffer, kCompleted, kSpelled };

// The colours that followed one set of neighbours.
typedef struct {
  HwColour colours[2];  // The latest first.
  uint16_t check;
  // The last three times, two bits each: 1 or 2 for which colour came, else 3.
  uint8_t outcomes;
  uint8_t run;
} HwMemory;

// What a pixel leaves to its right, and below it.
typedef struct {
  int32_t distance;  // To its match.
  uint8_t run;       // How many pixels in a row have repeated their match.
  uint8_t found;
  uint16_t miss;  // In a frame: how far it was from its guess.
} HwTrail;

// In a narrow tile, "above and to the right" must not reach the pixel itself.
HW_INLINE ptrdiff_t HwUpOf(const HwPatternTile* tile) {
  return -HwMax(tile->width, 3);
}

HW_INLINE int HwLikeness(const HwColour* at, ptrdiff_t up, int distance) {
  const ptrdiff_t others[] = {-1, up, up - 1, up + 1, -2, -3, 2 * up, up + 2};
  int likeness = 0;
  HW_UNROLLED for (int i = 0; i < 8; ++i) likeness +=
      (at[others[i]] == at[others[i] - distance]) << (i < 2);
  return likeness;
}

HW_INLINE int HwShapeAt(const HwColour* at, ptrdiff_t up) {
  const HwColour west = at[-1], north = at[up], corner = at[up - 1],
                 ahead = at[up + 1];
  return (west == north) + 2 * (west == corner) + 4 * (north == corner) +
         8 * (north == ahead) + 16 * (west == at[-2]) +
         32 * (north == at[2 * up]);
}

// The hashes of a pixel's neighbours.
typedef struct {
  uint32_t memories[kMemories], wide, row;
} HwKeys;

HW_INLINE HwKeys HwKeysOf(const HwColour* at, ptrdiff_t up, HwColour west) {
  const uint32_t one = HwHash(1, west), two = HwHash(one, at[up]),
                 four = HwHash(HwHash(two, at[up - 1]), at[up + 1]);
  const uint32_t row = HwHash(HwHash(west, at[-2]), at[-3] + 31 * at[-4]);
  const uint32_t wide =
      HwHash(HwHash(four, row), at[2 * up] + 3 * at[2 * up + 1] +
                                    31 * at[up - 2] + 1021 * at[up + 2]);
  return (HwKeys){{four, two, one, HwHash(2, at[up])}, wide, row};
}

HW_INLINE HwMemory* HwRecall(HwMemory* memory, uint32_t hash) {
  if (memory->check != (uint16_t)hash) *memory = (HwMemory){.check = hash};
  return memory;
}

// 0 for a memory that is empty. Long runs take numbers that no outcomes make.
HW_INLINE int HwRecordOf(const HwMemory* memory) {
  static const uint8_t kRuns[kRunLengths] = {0, 0, 0, 4, 8, 12, 16, 32, 48};
  return memory->run > 3 ? kRuns[HwBitLength(memory->run)] : memory->outcomes;
}

HW_INLINE void HwRemember(HwMemory* memory, HwColour colour) {
  HwColour* colours = memory->colours;
  if (!memory->outcomes) colours[0] = colours[1] = colour;
  const int outcome = !memory->outcomes      ? 3
                      : colour == colours[0] ? 1
                      : colour == colours[1] ? 2
                                             : 3;
  memory->outcomes = (memory->outcomes << 2 | outcome) & 63;
  memory->run = outcome == 1 ? HwMin(memory->run + 1, kMostRun) : 0;
  if (outcome != 1) colours[1] = colours[0], colours[0] = colour;
}

HW_INLINE int HwIsAllAround(const HwColour* at, ptrdiff_t up, HwColour colour) {
  return !((colour ^ at[-1]) | (colour ^ at[up - 1]) | (colour ^ at[up]) |
           (colour ^ at[up + 1]));
}

// What a pixel leaves that one decision has settled as its match.
HW_INLINE HwTrail HwRepeated(HwTrail trail) {
  return (HwTrail){trail.distance, HwMin(trail.run + 1, kMostRun), kAtOnce, 0};
}

// `is_refused` if such a decision has ruled the match out.
HW_INLINE void HwStartPixel(const HwColour* at, ptrdiff_t up,
                            const HwTrail* above, HwTrail trail, int is_refused,
                            HwPixel* pixel) {
  pixel->at = at, pixel->up = up, pixel->guess = NULL;
  pixel->shape = HwShapeAt(at, up);
  pixel->history = 16 * trail.found + 4 * above[0].found + above[1].found;
  pixel->refusals = is_refused, pixel->refused[0] = at[-trail.distance];
}

// The pixel's colour: that of its last offer, or else one that is spelled out.
HW_INLINE HwColour HwSettle(HwOdds* odds, HwSpeller* speller, int is_offered,
                            HwPixel* pixel, HwTrail* trail) {
  HwColour colour;
  if (is_offered) {
    colour = pixel->refused[pixel->refusals - 1];
    trail->found = pixel->refusals > 1 ? kByLaterOffer : kAtOnce;
  } else {
    int is_completed;
    colour = HwSpell(odds, speller, pixel, &is_completed);
    trail->found = is_completed ? kCompleted : kSpelled;
  }
  trail->run =
      colour == pixel->at[pixel->back] ? HwMin(trail->run + 1, kMostRun) : 0;
  return colour;
}

#endif  // HYBRIDWEBP_LOSSLESS_PATTERNS_SURROUNDINGS_H_
