// Most pixels are settled by one decision: that they repeat their match. The
// others are offered the colours that followed like neighbours before, and are
// spelled out if none of those is right.

#include <stdlib.h>

#include "lossless/patterns/surroundings.h"

// The tables are at their largest from a megapixel on, and halve with the area.
enum {
  kMemoryBits = 15,
  kPlaceBits = 18,
  kFullAreaBits = 20,
  kMostHalvings = 2
};
enum { kTrustedRun = 64 };
enum { kLeastLikeness = 4 };  // A match below this is not offered.
// The offers: each memory's latest colour, and the first two's earlier ones.
enum {
  kMatch,
  kLatest,
  kEarlier = kLatest + kMemories,
  kWest = kEarlier + 2,
  kNorth,
  kGradient,
  kAhead,
  kOffers
};

// Where a pattern was last seen: 24 bits number any tile's pixels. The lowest
// byte checks the pattern, since another's place would be fetched in vain.
typedef uint32_t Place;

typedef struct {
  HwOdds odds;
  HwTally repeats[kRunLengths][kRunLengths][2][2];
  struct {
    // By the memory's record, the colour's place in it, and the refusals.
    HwVote by_memory[kMemories][64][4][4];
    HwVote by_match[kFullLikeness + 1][kRunLengths][2][2];
    HwVote by_shape[kShapes][32][2];
    HwVote by_history[kHistories][kOffers];
    HwVote by_backers[1 << kWest][4];
  } offering;
  HwSpeller speller;
  int memory_bits, place_bits;
  HwMemory* memories;
  Place* places;
  HwTrail trails[];  // For each column, and one more.
} Model;

size_t HwPatternMargin(int width) { return 3 * HwMax(width, 3) + 4; }

HW_INLINE HwColour GradientAt(const HwColour* at, ptrdiff_t up) {
  return HwContinued(at[-1], at[up], at[up - 1]);
}

void HwTakeDifferences(const HwPatternTile* tile, HwColour* colours) {
  const ptrdiff_t up = HwUpOf(tile);
  for (HwColour* at = colours + tile->width * tile->height; at-- > colours;)
    *at = HwContinued(*at, 0, GradientAt(at, up));
}

void HwSumDifferences(const HwPatternTile* tile, HwColour* colours) {
  const ptrdiff_t up = HwUpOf(tile);
  for (HwColour* at = colours; at < colours + tile->width * tile->height; ++at)
    *at = HwContinued(*at, GradientAt(at, up), 0);
}

HW_INLINE Place* PlaceAt(const Model* model, uint32_t hash) {
  return &model->places[hash >> (32 - model->place_bits)];
}

HW_INLINE void TryPlace(const Model* model, uint32_t hash, int index,
                        HwPixel* pixel, HwTrail* trail) {
  const Place seen = *PlaceAt(model, hash);
  const int place = seen >> 8;
  if ((uint8_t)(seen ^ hash) || !place) return;
  const int likeness = HwLikeness(pixel->at, pixel->up, index - place);
  if (likeness <= pixel->likeness) return;
  pixel->likeness = likeness;
  trail->distance = index - place, trail->run = 0;
}

HW_INLINE HwMemory* MemoryAt(const Model* model, uint32_t hash) {
  return &model->memories[hash >> (32 - model->memory_bits)];
}

// The tables outgrow the processor's nearer caches.
HW_INLINE void Prefetch(const Model* model, HwKeys keys) {
  __builtin_prefetch(MemoryAt(model, keys.memories[0]));
  __builtin_prefetch(MemoryAt(model, keys.memories[1]));
  __builtin_prefetch(PlaceAt(model, keys.wide));
  __builtin_prefetch(PlaceAt(model, keys.row));
}

// Keeps the match from the left, or takes that from above, or goes to where a
// wide pattern or a row of four was last seen.
HW_INLINE void FindMatch(Model* model, HwKeys keys, int index,
                         const HwTrail* above, HwPixel* pixel, HwTrail* trail) {
  const HwColour* at = pixel->at;
  const ptrdiff_t up = pixel->up;
  pixel->likeness = HwLikeness(at, up, trail->distance);
  if (above->distance != trail->distance) {
    const int likeness = HwLikeness(at, up, above->distance);
    if (likeness + (above->run > trail->run) > pixel->likeness) {
      pixel->likeness = likeness;
      trail->distance = above->distance, trail->run = above->run;
    }
  }
  if (pixel->likeness < kFullLikeness)
    TryPlace(model, keys.wide, index, pixel, trail);
  if (pixel->likeness < kFairLikeness)
    TryPlace(model, keys.row, index, pixel, trail);
  *PlaceAt(model, keys.wide) = (Place)index << 8 | (uint8_t)keys.wide;
  *PlaceAt(model, keys.row) = (Place)index << 8 | (uint8_t)keys.row;
  pixel->back = -trail->distance;
}

// A bit for each offer of that colour.
HW_INLINE int BackersOf(const HwColour offers[kOffers], HwColour colour) {
  int backers = 0;
  HW_UNROLLED for (int i = 0; i < kOffers; ++i) backers |= (offers[i] == colour)
                                                           << i;
  return backers;
}

// Returns whether an offer is right. It is then the last of `pixel->refused`.
HW_INLINE int Offer(Model* model, HwMemory* const memories[kMemories], int run,
                    HwPixel* pixel) {
  const HwColour* at = pixel->at;
  const ptrdiff_t up = pixel->up;
  HwColour offers[kOffers] = {[kMatch] = at[pixel->back],
                              [kWest] = at[-1],
                              [kNorth] = at[up],
                              [kGradient] = GradientAt(at, up),
                              [kAhead] = at[up + 1]};
  int records[kMemories], known = 1 << kMatch | (15 << kWest);
  HW_UNROLLED for (int i = 0; i < kMemories; ++i) {
    records[i] = HwRecordOf(memories[i]);
    offers[kLatest + i] = memories[i]->colours[0];
    known |= (records[i] > 0) << (kLatest + i);
    if (kEarlier + i >= kWest) continue;
    offers[kEarlier + i] = memories[i]->colours[1];
    known |= (records[i] > 0) << (kEarlier + i);
  }
  int left =
      known & ~(1 << kAhead | (pixel->likeness < kLeastLikeness) << kMatch);
  if (pixel->refusals) left &= ~BackersOf(offers, pixel->refused[0]);
  while (left) {
    const int first = __builtin_ctz(left), refusals = HwMin(pixel->refusals, 3);
    const HwColour offer = pixel->refused[pixel->refusals++] = offers[first];
    const int backers = BackersOf(offers, offer) & known;
    left &= ~backers;
    HwVote* votes[4 + kMemories] = {
        &model->offering.by_match[pixel->likeness][HwBitLength(run)]
                                 [backers & 1][refusals > 0],
        &model->offering
             .by_shape[pixel->shape][(backers >> kWest) +
                                     16 * (offer == at[up - 1])][refusals > 0],
        &model->offering.by_history[pixel->history][first],
        &model->offering.by_backers[backers % (1 << kWest)][refusals]};
    HW_UNROLLED for (int i = 0; i < kMemories; ++i) {
      const int place = (offer == memories[i]->colours[0]) +
                        2 * (offer == memories[i]->colours[1]);
      votes[4 + i] = &model->offering.by_memory[i][records[i]][place][refusals];
    }
    if (HW_DECIDE(&model->odds, kOffer, votes, *at == offer)) return 1;
  }
  return 0;
}

// Codes a pixel that no single decision settled, and returns its trail.
static __attribute__((noinline)) HwTrail CodePixel(Model* model, HwColour* at,
                                                   int index,
                                                   const HwTrail* above,
                                                   HwTrail trail,
                                                   int is_refused) {
  const ptrdiff_t up = HwUpOf(&model->odds.tile);
  HwPixel pixel;
  HwStartPixel(at, up, above, trail, is_refused, &pixel);
  pixel.wanted = *at;
  const HwKeys keys = HwKeysOf(at, up, at[-1]);
  Prefetch(model, keys);
  // The next pixel's, if this one repeats its match.
  Prefetch(model, HwKeysOf(at + 1, up, at[-trail.distance]));
  HwMemory* memories[kMemories];
  HW_UNROLLED for (int i = 0; i < kMemories; ++i) memories[i] =
      HwRecall(MemoryAt(model, keys.memories[i]), keys.memories[i]);
  FindMatch(model, keys, index, above, &pixel, &trail);
  const int is_offered = Offer(model, memories, trail.run, &pixel);
  *at = HwSettle(&model->odds, &model->speller, is_offered, &pixel, &trail);
  HW_UNROLLED for (int i = 0; i < kMemories; ++i) HwRemember(memories[i], *at);
  return trail;
}

static void CodeRow(Model* model, HwColour* colours, int y) {
  const int width = model->odds.tile.width;
  const ptrdiff_t up = HwUpOf(&model->odds.tile);
  HwTrail* above = model->trails;
  HwTrail trail = *above;
  for (int index = y * width; index < (y + 1) * width;
       ++index, *above++ = trail) {
    HwColour* at = colours + index;
    const HwColour match = at[-trail.distance];
    const int is_flat = HwIsAllAround(at, up, match);
    const int is_likely =
        match == at[-above->distance] &&
        (is_flat || HwMin(trail.run, above->run) >= kTrustedRun);
    HwTally* tally =
        &model->repeats[HwBitLength(trail.run)][HwBitLength(above->run)]
                       [trail.distance == above->distance][is_flat];
    if (is_likely && HwDecideByTally(&model->odds.tile, tally, *at == match)) {
      *at = match;
      trail = HwRepeated(trail);
    } else {
      trail = CodePixel(model, at, index, above, trail, is_likely);
    }
  }
}

// The tables follow the trails, in one allocation. NULL if there is no memory.
static Model* NewModel(const HwPatternTile* tile) {
  const int halvings = HwClamp(
      kFullAreaBits - HwLog2(tile->width * tile->height), 0, kMostHalvings);
  const int memory_bits = kMemoryBits - halvings,
            place_bits = kPlaceBits - halvings;
  Model* model =
      calloc(1, sizeof(Model) + (tile->width + 1) * sizeof(HwTrail) +
                    (sizeof(HwMemory) << memory_bits) +
                    (sizeof(Place) << place_bits) + HwSpellerRoom(halvings));
  if (!model) return NULL;
  model->memory_bits = memory_bits, model->place_bits = place_bits;
  model->memories = (HwMemory*)(model->trails + tile->width + 1);
  model->places = (Place*)(model->memories + (1 << memory_bits));
  model->odds.tile = *tile;
  HwStartOdds(&model->odds);
  HwStartSpeller(&model->speller, halvings, model->places + (1 << place_bits));
  HwStartTallies(model->repeats, sizeof(model->repeats));
  for (int x = 0; x < tile->width; ++x) model->trails[x].distance = tile->width;
  return model;
}

HwStatus HwCodePatterns(const HwPatternTile* tile, HwColour* colours) {
  Model* model = NewModel(tile);
  if (!model) return HW_OUT_OF_MEMORY;
  HwStatus status = HW_OK;
  for (int y = 0; y < tile->height && status == HW_OK; ++y) {
    CodeRow(model, colours, y);
    if (!tile->put && HwIsDamaged(&model->odds.tile.reader))
      status = HW_DAMAGED;
    if (HwIsCancelled(tile->job)) status = HW_CANCELLED;
    if (tile->put && tile->gives_up(tile->writer)) break;
  }
  free(model);
  return status;
}
