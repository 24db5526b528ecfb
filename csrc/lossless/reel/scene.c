// The steps are those of patterns/patterns.c. Here a match may lie in any
// recent frame, the frame before has offers and votes, and all that is learned
// lasts.

#include "lossless/reel/scene.h"

#include <string.h>

#include "lossless/patterns/surroundings.h"
#include "lossless/reel/guess.h"

// The tape holds the latest frames, each in a slot, as far as they fit.
enum { kTapePixels = 1 << 22, kFewestSlots = 2, kMostSlots = 32 };
enum { kMemoryBits = 16, kPlaceBits = 18, kPairBits = 16 };
enum { kCheckBits = 5 };  // Of a place. The others number a pixel of the tape.
enum { kRecalled = 3 };   // Memories.
// After so many pixels that repeat their match, one decision may settle the
// next.
enum { kTrustedRun = 128, kTrustedFlatRun = 8 };
// The offers, in the order in which they are tried. The corner only backs
// others.
enum {
  kMatch,
  kLatest,
  kBefore = kLatest + kRecalled,
  kEarlier,
  kWest = kEarlier + kRecalled,
  kNorth,
  kAhead,
  kEastBefore,
  kSouthBefore,
  kCorner
};

struct HwScene {
  HwOdds odds;
  HwTally repeats[kRunLengths][kRunLengths][2][2][2];
  // The last index of most is whether a colour has been refused.
  struct {
    HwVote by_memory[kRecalled][64][4][2];
    HwVote by_match[kFullLikeness + 1][kRunLengths][2][2][2];
    HwVote by_shape[kShapes][8][2][2];
    HwVote by_backers[1 << kWest][4];
    HwVote by_stillness[64][4][2][2];
    HwVote by_gap[kBuckets][kBuckets][3], unguessed;
    HwVote by_pair[1 << kPairBits];
  } offering;
  HwSpeller speller;
  HwMemory memories[1 << kMemoryBits];
  uint32_t places[1 << kPlaceBits];
  HwLevels weights[kTaps];
  HwGuess guess;  // For the pixel in work.
  HwColour* tape;
  int area, slots, slot;
  int before;        // The distance to the frame before.
  HwTrail trails[];  // For each column, and one more.
};

HW_INLINE void TryMatch(int distance, int run, int bonus, HwPixel* pixel,
                        HwTrail* trail) {
  if (distance == trail->distance || pixel->likeness - bonus == kFullLikeness)
    return;
  const int likeness = HwLikeness(pixel->at, pixel->up, distance);
  if (likeness + bonus <= pixel->likeness) return;
  pixel->likeness = likeness, trail->distance = distance, trail->run = run;
}

HW_INLINE uint32_t* PlaceAt(HwScene* scene, uint32_t hash) {
  return &scene->places[hash >> (32 - kPlaceBits)];
}

HW_INLINE HwMemory* MemoryAt(HwScene* scene, uint32_t hash) {
  return &scene->memories[hash >> (32 - kMemoryBits)];
}

// Fetches the entries that a pixel will need, since the tables outgrow the
// processor's nearer caches.
HW_INLINE HwKeys KeysOf(HwScene* scene, const HwColour* at, ptrdiff_t up,
                        HwColour west) {
  HwKeys keys = HwKeysOf(at, up, west);
  keys.memories[1] = HwHash(keys.memories[1], *at + 7);
  keys.memories[2] =
      HwHash(3, *at);  // Follows a colour from one palette to the next.
  __builtin_prefetch(MemoryAt(scene, keys.memories[0]));
  __builtin_prefetch(MemoryAt(scene, keys.memories[1]));
  __builtin_prefetch(PlaceAt(scene, keys.wide));
  __builtin_prefetch(PlaceAt(scene, keys.row));
  return keys;
}

// A place may be a lap old, and so lie ahead, or be the pixel's own.
HW_INLINE void VisitPlace(HwScene* scene, uint32_t hash, int good_enough,
                          HwPixel* pixel, HwTrail* trail) {
  uint32_t* place = PlaceAt(scene, hash);
  const int index = pixel->at - scene->tape, seen = *place >> kCheckBits;
  const uint32_t check = hash % (1 << kCheckBits);
  if (pixel->likeness < good_enough && seen && seen != index &&
      *place % (1 << kCheckBits) == check)
    TryMatch(index - seen, 0, 0, pixel, trail);
  *place = (uint32_t)index << kCheckBits | check;
}

// A pixel that repeats a good match is spared this.
static __attribute__((noinline)) void Guess(HwScene* scene, HwPixel* pixel) {
  HwMakeGuess(scene->weights, pixel->at, pixel->at - scene->before, pixel->up,
              &scene->guess);
  pixel->guess = scene->guess.doubled;
}

HW_INLINE HwVote* VoteByGap(HwScene* scene, HwPixel* pixel, HwColour offer,
                            int refusals) {
  if (!refusals && pixel->likeness >= kFairLikeness)
    return &scene->offering.unguessed;
  if (!pixel->guess) Guess(scene, pixel);
  const uint8_t* buckets = scene->speller.buckets + kBucketReach;
  return &scene->offering
              .by_gap[buckets[HwGapTo(&scene->guess, offer) / 2]]
                     [buckets[pixel->misses / 4]][HwMin(refusals, 2)];
}

HW_INLINE HwVote* VoteByPair(HwScene* scene, int kind, HwColour offer,
                             HwColour other) {
  return &scene->offering
              .by_pair[HwHash(kind * offer, other) >> (32 - kPairBits)];
}

HW_INLINE void PrefetchPairs(HwScene* scene, HwColour offer, HwColour match,
                             HwColour before) {
  __builtin_prefetch(VoteByPair(scene, 3, offer, match));
  __builtin_prefetch(VoteByPair(scene, 5, offer, before));
}

// Which of six neighbours are as they were in the frame before.
HW_INLINE int Stillness(const HwColour* at, const HwColour* was, ptrdiff_t up) {
  const ptrdiff_t others[] = {-1, up, up - 1, up + 1, -2, 2 * up};
  int stillness = 0;
  HW_UNROLLED for (int i = 0; i < 6; ++i) stillness +=
      (at[others[i]] == was[others[i]]) << i;
  return stillness;
}

typedef union {
  HwColour each[16];
  HwFour fours[4];
} Offers;

// A bit for each offer of that colour.
HW_INLINE int BackersOf(const Offers* offers, HwColour colour) {
  HwFour bits = {0};
  HW_UNROLLED for (int i = 0; i < 4; ++i) bits |=
      (offers->fours[i] == (int32_t)colour) & (HwFour){1, 2, 4, 8} << 4 * i;
  return bits[0] | bits[1] | bits[2] | bits[3];
}

// Returns whether an offer is right. It is then the last of `pixel->refused`.
HW_INLINE int Offer(HwScene* scene, HwMemory* const memories[kRecalled],
                    int run, HwPixel* pixel) {
  const HwColour *at = pixel->at, *was = at - scene->before;
  const ptrdiff_t up = pixel->up;
  Offers offers = {{[kMatch] = at[pixel->back],
                    [kBefore] = *was,
                    [kWest] = at[-1],
                    [kNorth] = at[up],
                    [kAhead] = at[up + 1],
                    [kEastBefore] = was[1],
                    [kSouthBefore] = was[-up],
                    [kCorner] = at[up - 1]}};
  int records[kRecalled], known = (2 << kCorner) - 1;
  HW_UNROLLED for (int i = 0; i < kRecalled; ++i) {
    offers.each[kLatest + i] = memories[i]->colours[0];
    offers.each[kEarlier + i] = memories[i]->colours[1];
    records[i] = HwRecordOf(memories[i]);
    if (!records[i]) known ^= (1 << kLatest | 1 << kEarlier) << i;
  }
  const int stillness = Stillness(at, was, up);
  int left = known ^ 1 << kCorner;
  if (pixel->refusals) left &= ~BackersOf(&offers, pixel->refused[0]);
  while (left) {
    const int refusals = HwMin(pixel->refusals, 3), is_later = refusals > 0;
    const HwColour offer = pixel->refused[pixel->refusals++] =
        offers.each[__builtin_ctz(left)];
    const int backers = BackersOf(&offers, offer) & known,
              is_before = offer == *was;
    left &= ~backers;
    PrefetchPairs(scene, offers.each[__builtin_ctz(left | 1 << kCorner)],
                  offers.each[kMatch], *was);
    HwVote* votes[7 + kRecalled] = {
        &scene->offering.by_match[pixel->likeness][HwBitLength(run)]
                                 [backers & 1][is_before][is_later],
        &scene->offering.by_shape[pixel->shape][backers >> kWest & 7]
                                 [backers >> kCorner][is_later],
        &scene->offering.by_backers[backers % (1 << kWest)][refusals],
        &scene->offering.by_stillness[stillness][backers >> kEastBefore & 3]
                                     [is_before][is_later],
        VoteByGap(scene, pixel, offer, refusals),
        VoteByPair(scene, 3, offer, offers.each[kMatch]),
        VoteByPair(scene, 5, offer, *was)};
    HW_UNROLLED for (int i = 0; i < kRecalled; ++i) {
      const int place =
          (backers >> (kLatest + i) & 1) + 2 * (backers >> (kEarlier + i) & 1);
      votes[7 + i] = &scene->offering.by_memory[i][records[i]][place][is_later];
    }
    if (HW_DECIDE(&scene->odds, kOfferInFrame, votes, pixel->wanted == offer))
      return 1;
  }
  return 0;
}

// Codes a pixel that no single decision settled, and returns its trail.
static __attribute__((noinline)) HwTrail CodePixel(HwScene* scene, HwColour* at,
                                                   HwColour wanted,
                                                   const HwTrail* above,
                                                   HwTrail trail,
                                                   int is_refused) {
  const ptrdiff_t up = HwUpOf(&scene->odds.tile);
  HwPixel pixel;
  HwStartPixel(at, up, above, trail, is_refused, &pixel);
  pixel.wanted = wanted,
  pixel.misses = trail.miss + above[0].miss + above[1].miss;
  const HwKeys keys = KeysOf(scene, at, up, at[-1]);
  KeysOf(scene, at + 1, up, at[-trail.distance]);  // If this one is its match.
  PrefetchPairs(scene, at[-trail.distance], at[-trail.distance], *at);
  pixel.likeness = HwLikeness(at, up, trail.distance);
  TryMatch(above->distance, above->run, above->run > trail.run, &pixel, &trail);
  TryMatch(scene->before, 0, 0, &pixel, &trail);
  VisitPlace(scene, keys.wide, kFullLikeness, &pixel, &trail);
  VisitPlace(scene, keys.row, kFairLikeness, &pixel, &trail);
  pixel.back = -trail.distance;
  HwMemory* memories[kRecalled];
  HW_UNROLLED for (int i = 0; i < kRecalled; ++i) memories[i] =
      HwRecall(MemoryAt(scene, keys.memories[i]), keys.memories[i]);
  const int is_offered = Offer(scene, memories, trail.run, &pixel);
  if (!is_offered && !pixel.guess) Guess(scene, &pixel);
  *at = HwSettle(&scene->odds, &scene->speller, is_offered, &pixel, &trail);
  if (!trail.run) KeysOf(scene, at + 1, up, *at);
  trail.miss = pixel.guess ? HwGapTo(&scene->guess, *at) : 0;
  if (pixel.guess) HwLearnFrom(&scene->guess, *at, scene->weights);
  HW_UNROLLED for (int i = 0; i < kRecalled; ++i) HwRemember(memories[i], *at);
  return trail;
}

// Until a pixel is coded, the tape has its colour from the frame before.
static void CodeRun(HwScene* scene, const HwPixels* frame, HwRectangle run) {
  HwPatternTile* tile = &scene->odds.tile;
  const ptrdiff_t up = HwUpOf(tile);
  const int step = frame->channels, channels = tile->channels;
  HwColour* at =
      scene->tape + scene->slot * scene->area + run.y * tile->width + run.x;
  uint8_t* samples = (uint8_t*)HwRowOf(frame, run.y) + run.x * step;
  HwTrail *above = scene->trails + run.x, trail = *above;
  for (int i = 0; i < run.width; ++i, ++at, samples += step, *above++ = trail) {
    const HwColour match = at[-trail.distance],
                   wanted = tile->put ? HwColourOf(samples, step, channels) : 0;
    const int is_flat = HwIsAllAround(at, up, match), is_before = match == *at;
    const int needed = !is_flat ? kTrustedRun : is_before ? 0 : kTrustedFlatRun;
    const int is_likely =
        match == at[-above->distance] && HwMin(trail.run, above->run) >= needed;
    HwTally* tally =
        &scene->repeats[HwBitLength(trail.run)][HwBitLength(above->run)]
                       [trail.distance == above->distance][is_flat][is_before];
    if (is_likely && HwDecideByTally(tile, tally, wanted == match)) {
      *at = match, trail = HwRepeated(trail);
    } else {
      trail = CodePixel(scene, at, wanted, above, trail, is_likely);
    }
    if (!tile->put) memcpy(samples, &(uint32_t){HwRgbaOf(*at, channels)}, 4);
  }
}

// One allocation, or NULL. Every slot gets the frame before, so a long
// animation takes no more memory than a short one.
static HwScene* NewScene(const HwReel* reel) {
  const HwPixels* shown = &reel->shown;
  const int area = HwAreaOf(shown),
            slots = HwClamp(kTapePixels / area, kFewestSlots, kMostSlots);
  // A match in the last slot may be followed for a whole frame.
  const size_t margin = HwPatternMargin(shown->width),
               colours = (slots + 1) * area + 2 * margin;
  HwScene* scene =
      calloc(1, sizeof(*scene) + (shown->width + 1) * sizeof(HwTrail) +
                    HwSpellerRoom(0) + colours * sizeof(HwColour));
  if (!scene) return NULL;
  uint8_t* room = (uint8_t*)(scene->trails + shown->width + 1);
  HwStartOdds(&scene->odds);
  HwStartSpeller(&scene->speller, 0, room);
  HwStartTallies(scene->repeats, sizeof(scene->repeats));
  HwColour* at = scene->tape = (HwColour*)(room + HwSpellerRoom(0)) + margin;
  scene->area = area, scene->slots = slots;
  for (int y = 0; y < shown->height; ++y) {
    const uint8_t* row = HwRowOf(shown, y);
    for (int x = 0; x < shown->width; ++x)
      *at++ = HwColourOf(row + x * shown->channels, shown->channels,
                         reel->channels);
  }
  for (int slot = 1; slot < slots; ++slot, at += area)
    memcpy(at, scene->tape, area * sizeof(*at));
  return scene;
}

HwStatus HwCodeScene(HwReel* reel, const HwPatternTile* coder,
                     const HwPixels* frame) {
  if (!reel->scene && !(reel->scene = NewScene(reel))) return HW_OUT_OF_MEMORY;
  HwScene* scene = reel->scene;
  HwPatternTile* tile = &scene->odds.tile;
  *tile = *coder;
  tile->width = frame->width, tile->channels = reel->channels;
  const int last = scene->slot;
  scene->slot = (last + 1) % scene->slots;
  scene->before = (scene->slot - last) * scene->area;
  HwColour* colours = scene->tape + scene->slot * scene->area;
  memcpy(colours, colours - scene->before, scene->area * sizeof(*colours));
  for (int x = 0; x <= frame->width; ++x)
    scene->trails[x] = (HwTrail){.distance = scene->before};
  for (int y = 0; y < frame->height; ++y) {
    for (HwRectangle run = {.y = y}; HwNextRun(reel, &run);)
      CodeRun(scene, frame, run);
    if (!tile->put && HwIsDamaged(&tile->reader)) return HW_DAMAGED;
    if (HwIsCancelled(reel->job)) return HW_CANCELLED;
  }
  return HW_OK;
}
