// Improves the parse and the groups in turn, each for the other.

#include "lossless/encoder/webp/search.h"

#include "base/pages.h"
#include "lossless/encoder/webp/groups.h"
#include "lossless/encoder/webp/parse.h"

// A round must save a part in so many to be worth another.
enum { kLeastGain = 1024 };
// For a length or a distance, until one has been seen.
static const float kFirstPrice = 5, kLowFirstPrice = 2;
// Rounds hardly ever make a stream so many times smaller, nor further groups.
static const float kMostGain = 1.5f, kMostGainByGroups = 1.1f;

typedef struct {
  HwDraft draft;
  int most_cache_bits;
  int64_t bits;  // The draft's.
  HwResult best;
  HwPrices prices[kMostGroups];
} Search;

static void Keep(const Search* search, HwResult* best) {
  if (search->bits < best->bits)
    *best = (HwResult){search->draft.scheme, search->bits};
}

// Keeps the draft if it is the best, and returns whether it has gained much.
static int Judge(Search* search) {
  const int64_t before = search->bits;
  search->bits = HwDraftBits(&search->draft);
  Keep(search, &search->best);
  return search->bits + search->bits / kLeastGain < before;
}

static void GoBackToBest(Search* search) {
  search->draft.scheme = search->best.scheme, search->bits = search->best.bits;
  HwCountSymbols(&search->draft);
}

static int Parse(Search* search, float first_price) {
  HwDraft* draft = &search->draft;
  const int is_first = draft->scheme.parse == kWithoutCopies;
  for (int group = 0; group < draft->scheme.groups; ++group) {
    HwPrices* prices = &search->prices[group];
    HwEstimatePrices(&draft->counts[group], prices);
    for (int s = kLengths; is_first && s < kAllSymbols; ++s) {
      if (s < kCached || s >= kDistances) prices->of[s] = first_price;
    }
  }
  draft->scheme.parse = !search->best.scheme.parse;
  if (draft->status == HW_OK)
    draft->status = HwParseImage(draft->image, &draft->scheme, search->prices);
  HwCountSymbols(draft);
  return Judge(search);
}

// Takes turns at the two kinds of cut, until both have failed. A lone group
// then gets both at once, since four groups may gain where no two do.
static void FindGroups(Search* search, int rounds) {
  HwDraft* draft = &search->draft;
  for (int round = 0, failures = 0; round < rounds; ++round) {
    const int groups = draft->scheme.groups;
    if (failures >= (groups > 1 ? 2 : 3) || groups == kMostGroups) break;
    const HwCut in_turn = round % 2 ? kByMeanPrice : kByStrays;
    HwCutGroups(draft, failures < 2 ? in_turn : kByBoth);
    failures = Judge(search) ? 0 : failures + 1;
    GoBackToBest(search);
  }
}

static void TryCache(Search* search, HwScheme scheme, int cache_bits) {
  search->draft.scheme = scheme;
  search->draft.scheme.cache_bits = cache_bits;
  HwCountSymbols(&search->draft);
  search->bits = HwDraftBits(&search->draft);
}

static void ChooseCache(Search* search) {
  const HwScheme scheme = search->best.scheme;
  for (int bits = 0; bits <= search->most_cache_bits; ++bits) {
    if (bits == scheme.cache_bits) continue;
    TryCache(search, scheme, bits);
    Keep(search, &search->best);
  }
  GoBackToBest(search);
}

// A cache lengthens each group's tables, and so hides what more groups gain.
static void TradeCacheForGroups(Search* search, int rounds) {
  const HwResult cached = search->best;
  if (!cached.scheme.cache_bits || cached.scheme.groups == 1) return;
  TryCache(search, cached.scheme, 0);
  search->best = (HwResult){search->draft.scheme, search->bits};
  if (search->bits < kMostGainByGroups * cached.bits)
    FindGroups(search, rounds);
  if (cached.bits < search->best.bits) search->best = cached;
  GoBackToBest(search);
}

static void ParseFrom(Search* search, HwScheme scheme, int cache_bits,
                      float first_price) {
  TryCache(search, scheme, cache_bits);
  Parse(search, first_price);
}

// Copies that suit one cache hide what another is worth, so a few get their own
// parse. The best may need some rounds to beat the scheme without copies.
static void FindCopies(Search* search, int rounds) {
  const HwScheme whole = search->draft.scheme;
  if (rounds) {
    // Strays are set apart first, or the cache would be chosen to dodge them.
    FindGroups(search, 1);
    ChooseCache(search);
  }
  const HwResult plain = search->best;
  const int chosen = plain.scheme.cache_bits, most = search->most_cache_bits;
  search->best.bits = INT64_MAX;
  const int has_palette = search->draft.image->encoder->use_palette_;
  // An estimate gets one parse.
  if (rounds || has_palette) ParseFrom(search, whole, 0, kFirstPrice);
  // Indices can be so cheap that short copies would never get to be.
  if (rounds && has_palette) ParseFrom(search, whole, 0, kLowFirstPrice);
  if (chosen || plain.scheme.groups > 1)
    ParseFrom(search, plain.scheme, chosen, kFirstPrice);
  if (chosen < most && !has_palette)
    ParseFrom(search, plain.scheme, most, kFirstPrice);
  GoBackToBest(search);
  for (int round = 0; round < rounds && Parse(search, kFirstPrice);) ++round;
  if (plain.bits < search->best.bits) search->best = plain;
  GoBackToBest(search);
}

static void Run(Search* search, HwScheme plainest, int rounds) {
  search->draft.scheme = plainest;
  search->bits = search->best.bits = INT64_MAX;
  HwCountSymbols(&search->draft);
  Judge(search);
  FindCopies(search, rounds);
  FindGroups(search, rounds);
  TradeCacheForGroups(search, rounds);
  if (rounds) ChooseCache(search);
  for (int round = 0, gains = 1;
       round < rounds && gains && search->draft.scheme.groups > 1; ++round) {
    gains = Parse(search, kFirstPrice);
    HwRegroup(&search->draft);
    gains |= Judge(search);
    // Copies that suit the groups may suit another cache.
    if (round == 1) ChooseCache(search);
  }
}

HwStatus HwSearchSchemes(const HwWebpImage* image, int rounds,
                         size_t size_to_beat, HwResult* best) {
  Search* search = HwMapPages(sizeof(*search));
  if (!search) return HW_OUT_OF_MEMORY;
  HwOpenDraft(image, &search->draft);
  const int palette_bits = image->encoder->cache_bits_;
  search->most_cache_bits = palette_bits ? palette_bits : MAX_COLOR_CACHE_BITS;
  const HwScheme plainest = search->draft.scheme;
  const int looks_first = size_to_beat && rounds;
  if (looks_first) Run(search, plainest, 0);
  if (!looks_first || search->best.bits / 8 < kMostGain * size_to_beat)
    Run(search, plainest, rounds);
  *best = search->best;
  const HwStatus status = HwCloseDraft(&search->draft);
  HwUnmapPages(search);
  return status;
}
