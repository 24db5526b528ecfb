// Finds the cheapest path through a window of pixels at a time.

#include "lossless/encoder/webp/parse.h"

#include "base/pages.h"
#include "src/dsp/lossless.h"

enum { kLongestCopy = 4096 };
// The window's end bends the last steps of a path, so these are found again.
enum { kWindow = 1 << 15, kBentPixels = kLongestCopy, kBentSteps = 5 };
// A match beyond the first is cut by less than half. One beyond the second may
// also end at the cheapest pixel on its way.
enum { kShortLength = 8, kLongLength = 32 };

typedef struct {
  int start;  // Its kind.
  int distance, length;
  HwSymbol symbol;
  float price;  // Of the distance.
} Match;

typedef struct {
  uint16_t start, length;
} Step;

typedef struct {
  const HwWebpImage* image;
  const HwScheme* scheme;
  const HwPrices* all_prices;
  HwCache cache;                // At the window's first pixel.
  int first, size;              // Of the window.
  const HwPrices* prices;       // Of the group in work.
  Match far, near[kNearCount];  // The cheapest first.
  float costs[kWindow + 1];     // From each pixel to the window's end.
  Step steps[kWindow];
  uint8_t groups[kWindow];
  // The pixels ahead that cost no more than any nearer one, the farthest first.
  uint16_t valleys[kWindow + 1];
  int valley_count;
} Parser;

HW_INLINE float PriceOf(const HwPrices* prices, HwSymbol symbol) {
  return prices->of[symbol.number] + symbol.extra_bits;
}

HW_INLINE void AddPrice(void* visitor, int at, int group, HwSymbol symbol) {
  Parser* parser = visitor;
  parser->costs[at] += parser->all_prices[group].of[symbol.number];
}

static void PriceLiterals(Parser* parser) {
  const HwWebpImage* image = parser->image;
  HwCache cache = parser->cache;
  int x = parser->first % image->width, y = parser->first / image->width;
  for (int at = 0; at < parser->size; ++at) {
    parser->groups[at] =
        parser->scheme->group_of[HwTileAt(parser->scheme, x, y)];
    parser->costs[at] = 0;
    HwVisitColour(&cache, image->argb[parser->first + at], at,
                  parser->groups[at], AddPrice, parser);
    if (++x == image->width) x = 0, ++y;
  }
  parser->costs[parser->size] = 0;
}

static void EnterGroup(Parser* parser, const HwPrices* prices) {
  parser->prices = prices;
  parser->far.price = PriceOf(prices, parser->far.symbol);
  for (int i = 0; i < kNearCount; ++i) {
    Match match = parser->near[i], *place = &parser->near[i];
    match.price = PriceOf(prices, match.symbol);
    for (; place > parser->near && place[-1].price > match.price; --place)
      *place = place[-1];
    *place = match;
  }
}

// Moves a match back by one pixel.
HW_INLINE void Extend(Match* match, const uint32_t* argb, int index) {
  const int goes_on =
      match->distance <= index && argb[index] == argb[index - match->distance];
  match->length = goes_on * HwMin(match->length + 1, kLongestCopy);
}

HW_INLINE void UpdateFar(Parser* parser, int at) {
  const HwWebpImage* image = parser->image;
  const int index = parser->first + at,
            distance = HwFarDistanceIn(image->notes[index]);
  Match* far = &parser->far;
  if (!distance) {
    far->distance = far->length = 0;
  } else if (distance == far->distance) {
    Extend(far, image->argb, index);
  } else {
    far->distance = distance;
    far->length =
        VP8LVectorMismatch(image->argb + index, image->argb + index - distance,
                           HwMin(parser->size - at, kLongestCopy));
    far->symbol = HwDistanceSymbol(image->width, distance);
    far->price = PriceOf(parser->prices, far->symbol);
  }
}

// Of the lengths that share a symbol, the longest is nearly always the best.
HW_INLINE int Shorter(int length) {
  if (length <= kShortLength) return length - 1;
  return (length - 1) & -(1 << (HwLog2(length - 1) - 1));
}

typedef struct {
  float cost;
  Step step;
} Choice;

HW_INLINE void AddValley(Parser* parser, int at) {
  while (parser->valley_count &&
         parser->costs[parser->valleys[parser->valley_count - 1]] >
             parser->costs[at])
    --parser->valley_count;
  parser->valleys[parser->valley_count++] = at;
}

// The cheapest pixel ahead, up to `end`.
HW_INLINE int LowestUpTo(const Parser* parser, int at, int end) {
  int low = HwMax(parser->valley_count - (end - at), 0),
      high = parser->valley_count - 1;
  if (parser->valleys[low] <= end) return parser->valleys[low];
  while (low < high) {
    const int middle = (low + high) / 2;
    if (parser->valleys[middle] > end) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return parser->valleys[low];
}

HW_INLINE void TryLength(const Parser* parser, int at, const Match* match,
                         int length, Choice* best) {
  const float cost = match->price +
                     PriceOf(parser->prices, HwPrefixed(kLengths, length)) +
                     parser->costs[at + length];
  if (cost < best->cost) *best = (Choice){cost, {match->start, length}};
}

// Tries the lengths that no cheaper match has `covered`.
HW_INLINE void TryMatch(const Parser* parser, int at, const Match* match,
                        int covered, Choice* best) {
  if (match->length <= covered) return;
  if (match->length > kShortLength) covered = HwMax(covered, match->length / 2);
  // Each pixel has one distant match, and only some lead far.
  if (match->length > kLongLength)
    TryLength(parser, at, match,
              LowestUpTo(parser, at, at + match->length) - at, best);
  for (int length = match->length; length > covered; length = Shorter(length))
    TryLength(parser, at, match, length, best);
}

// Goes backwards through the window, and finds the best step from each pixel.
static void FindSteps(Parser* parser) {
  PriceLiterals(parser);
  parser->valley_count = 0;
  parser->far = (Match){.start = kFarCopy};
  for (int i = 0; i < kNearCount; ++i) parser->near[i].length = 0;
  for (int at = parser->size - 1; at >= 0; --at) {
    const HwPrices* prices = &parser->all_prices[parser->groups[at]];
    if (prices != parser->prices) EnterGroup(parser, prices);
    AddValley(parser, at + 1);
    Choice best = {parser->costs[at] + parser->costs[at + 1], {kColour, 1}};
    UpdateFar(parser, at);
    int covered = 0, far_covered = 0;
    HW_UNROLLED for (int i = 0; i < kNearCount; ++i) {
      Match* near = &parser->near[i];
      Extend(near, parser->image->argb, parser->first + at);
      if (near->length <= covered) continue;
      TryMatch(parser, at, near, covered, &best);
      covered = near->length;
      if (near->price <= parser->far.price) far_covered = covered;
    }
    TryMatch(parser, at, &parser->far, far_covered, &best);
    parser->costs[at] = best.cost, parser->steps[at] = best.step;
  }
}

HW_INLINE void Note(uint32_t* note, int parse, int start) {
  *note ^= (HwStartIn(*note, parse) ^ start) << parse * kStartBits;
}

// Where the path starts to depend on what follows the window.
static int EndOfTrust(const Parser* parser) {
  unsigned steps = 0;
  int starts[kBentSteps] = {0};
  for (int at = 0; at < kWindow; at += parser->steps[at].length)
    starts[steps++ % kBentSteps] = at;
  return HwMin(starts[steps % kBentSteps], kWindow - kBentPixels);
}

// Takes the steps that start before `end`, and moves the window past them.
static void Follow(Parser* parser, int end) {
  const HwWebpImage* image = parser->image;
  int at = 0;
  while (at < end) {
    const Step step = parser->steps[at];
    for (int i = 0; i < step.length; ++i, ++at) {
      Note(&image->notes[parser->first + at], parser->scheme->parse,
           i ? kNothing : step.start);
      HwRemember(&parser->cache, image->argb[parser->first + at]);
    }
  }
  parser->first += at;
}

HwStatus HwParseImage(const HwWebpImage* image, const HwScheme* scheme,
                      const HwPrices* prices) {
  const int area = image->width * image->height;
  Parser* parser = HwMapPages(sizeof(*parser));
  if (!parser) return HW_OUT_OF_MEMORY;
  parser->image = image, parser->scheme = scheme, parser->all_prices = prices;
  parser->cache.bits = scheme->cache_bits;
  for (int i = 0; i < kNearCount; ++i)
    parser->near[i] =
        (Match){kNearCopy + i, image->near[i],
                .symbol = HwDistanceSymbol(image->width, image->near[i])};
  while (parser->first < area && !HwIsCancelled(image->job)) {
    parser->size = HwMin(area - parser->first, kWindow);
    FindSteps(parser);
    Follow(parser, parser->first + parser->size < area ? EndOfTrust(parser)
                                                       : parser->size);
  }
  HwUnmapPages(parser);
  return HwIsCancelled(image->job) ? HW_CANCELLED : HW_OK;
}
