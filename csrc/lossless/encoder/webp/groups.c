#include "lossless/encoder/webp/groups.h"

#include "base/pages.h"

// In the map, about what a tile takes if it differs from the one before it.
enum { kChangeBits = 4 };
enum { kBatchGroups = 8 };

// Prices and costs of a few groups, side by side.
typedef struct {
  float prices[kAllSymbols][kBatchGroups];
  float costs[kMostTiles][kBatchGroups];
} Batch;

typedef struct {
  int batch_count;
  int wasteful_codes[kMostGroups];
  struct {
    float symbols, stray_price;
  } tiles[kMostTiles];
  Batch batches[kMostGroups / kBatchGroups];
} Bills;

HW_INLINE float* PriceIn(Bills* bills, int group, int symbol) {
  return &bills->batches[group / kBatchGroups]
              .prices[symbol][group % kBatchGroups];
}

HW_INLINE float* CostIn(Bills* bills, int group, int tile) {
  return &bills->batches[group / kBatchGroups]
              .costs[tile][group % kBatchGroups];
}

HW_INLINE void AddToAllGroups(void* visitor, int tile, int group,
                              HwSymbol symbol) {
  (void)group;
  Bills* bills = visitor;
  for (Batch* batch = bills->batches;
       batch < bills->batches + bills->batch_count; ++batch) {
    for (int i = 0; i < kBatchGroups; ++i)
      batch->costs[tile][i] += batch->prices[symbol.number][i];
  }
}

HW_INLINE void AddToOwnGroup(void* visitor, int tile, int group,
                             HwSymbol symbol) {
  Bills* bills = visitor;
  const int* code = &kHwCodeStarts[bills->wasteful_codes[group]];
  const float price = *PriceIn(bills, group, symbol.number);
  *CostIn(bills, group, tile) += price;
  ++bills->tiles[tile].symbols;
  if (symbol.number >= code[0] && symbol.number < code[1] &&
      price > bills->tiles[tile].stray_price)
    bills->tiles[tile].stray_price = price;
}

// With the groups' prices. NULL after a failure; else the caller unmaps them.
static Bills* NewBills(HwDraft* draft) {
  if (draft->status != HW_OK) return NULL;
  Bills* bills = HwMapPages(sizeof(*bills));
  if (!bills) {
    draft->status = HW_OUT_OF_MEMORY;
    return NULL;
  }
  bills->batch_count = (draft->scheme.groups - 1) / kBatchGroups + 1;
  for (int group = 0; group < draft->scheme.groups; ++group) {
    HwPrices prices;
    HwEstimatePrices(&draft->counts[group], &prices);
    for (int s = 0; s < kAllSymbols; ++s)
      *PriceIn(bills, group, s) = prices.of[s];
  }
  return bills;
}

// Numbers the groups in the order of their first tiles, drops empty ones, and
// counts the symbols again.
static void Settle(HwDraft* draft) {
  HwScheme* scheme = &draft->scheme;
  uint8_t numbers[kMostGroups] = {0};
  scheme->groups = 0;
  for (int tile = 0; tile < scheme->tiles; ++tile) {
    uint8_t* number = &numbers[scheme->group_of[tile]];
    if (!*number) *number = ++scheme->groups;
    scheme->group_of[tile] = *number - 1;
  }
  HwCountSymbols(draft);
}

// Where there is no room to halve every group, the cheapest stay whole.
static int OtherHalfOf(int group, const double* costs, int groups) {
  int number = groups;
  for (int other = 0; other < groups; ++other) {
    number += other < group ? costs[other] >= costs[group]
                            : costs[other] > costs[group];
  }
  return number < kMostGroups ? number : group;
}

static void Halve(HwDraft* draft, HwCut cut) {
  HwScheme* scheme = &draft->scheme;
  Bills* bills = NewBills(draft);
  if (!bills) return;
  for (int group = 0; group < scheme->groups; ++group)
    bills->wasteful_codes[group] =
        HwMostWastefulCode(&draft->counts[group], scheme->cache_bits);
  HwWalkImage(draft->image, scheme, AddToOwnGroup, bills);
  double costs[kMostGroups] = {0}, symbols[kMostGroups] = {0};
  for (int tile = 0; tile < scheme->tiles; ++tile) {
    const int group = scheme->group_of[tile];
    float *cost = CostIn(bills, group, tile),
          *count = &bills->tiles[tile].symbols;
    if (cut == kByStrays)
      *cost = bills->tiles[tile].stray_price, *count = *count > 0;
    costs[group] += *cost, symbols[group] += *count;
  }
  for (int tile = 0; tile < scheme->tiles; ++tile) {
    const int group = scheme->group_of[tile];
    if (*CostIn(bills, group, tile) * symbols[group] >
        costs[group] * bills->tiles[tile].symbols)
      scheme->group_of[tile] = OtherHalfOf(group, costs, scheme->groups);
  }
  HwUnmapPages(bills);
  Settle(draft);
}

static void MoveTiles(HwDraft* draft) {
  HwScheme* scheme = &draft->scheme;
  Bills* bills = NewBills(draft);
  if (!bills) return;
  HwWalkImage(draft->image, scheme, AddToAllGroups, bills);
  for (int tile = 0, best = 0; tile < scheme->tiles; ++tile) {
    float least = *CostIn(bills, best, tile) - kChangeBits;
    for (int group = 0; group < scheme->groups; ++group) {
      const float cost = *CostIn(bills, group, tile);
      if (cost < least) least = cost, best = group;
    }
    scheme->group_of[tile] = best;
  }
  HwUnmapPages(bills);
  Settle(draft);
}

// A map is coded by its runs, or tile by tile.
static int RoughMapBits(const HwScheme* scheme) {
  enum { kTableBits = 100, kRunBits = 10 };
  int changes = 0;
  for (int tile = 1; tile < scheme->tiles; ++tile)
    changes += scheme->group_of[tile] != scheme->group_of[tile - 1];
  return (changes > 0) * kTableBits +
         HwMin(changes * kRunBits,
               changes + scheme->tiles * HwLog2(scheme->groups) / 2);
}

static HwCounts Sum(const HwCounts* one, const HwCounts* other) {
  HwCounts both;
  for (int s = 0; s < kAllSymbols; ++s) both.of[s] = one->of[s] + other->of[s];
  return both;
}

static int MostAlikeBefore(const HwCounts* counts, int group) {
  int best = 0;
  int64_t least = INT64_MAX;
  for (int other = 0; other < group; ++other) {
    const HwCounts both = Sum(&counts[group], &counts[other]);
    const int64_t growth = HwRoughBits(&both) - HwRoughBits(&counts[other]);
    if (growth < least) least = growth, best = other;
  }
  return best;
}

static void JoinGroups(HwDraft* draft) {
  HwScheme* scheme = &draft->scheme;
  HwCounts* counts = draft->counts;
  int joins = 0;
  for (int group = scheme->groups - 1; group > 0; --group) {
    const int partner = MostAlikeBefore(counts, group);
    const HwCounts both = Sum(&counts[group], &counts[partner]);
    HwScheme joined = *scheme;
    for (int tile = 0; tile < scheme->tiles; ++tile) {
      if (joined.group_of[tile] == group) joined.group_of[tile] = partner;
    }
    if (HwGroupBits(draft, &both) + RoughMapBits(&joined) <=
        HwGroupBits(draft, &counts[group]) +
            HwGroupBits(draft, &counts[partner]) + RoughMapBits(scheme))
      *scheme = joined, counts[partner] = both, ++joins;
  }
  if (joins) Settle(draft);
}

void HwRegroup(HwDraft* draft) {
  MoveTiles(draft);
  JoinGroups(draft);
  HwMeasureMap(draft);
}

void HwCutGroups(HwDraft* draft, HwCut cut) {
  for (HwCut kind = kByMeanPrice; kind <= kByStrays; ++kind) {
    if (!(cut & kind)) continue;
    Halve(draft, kind);
    MoveTiles(draft);
  }
  HwRegroup(draft);
}
