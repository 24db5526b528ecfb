#include "lossless/patterns/spelling.h"

enum { kFirstSlopeVote = 1 << 21 };  // An eighth of a bit for each bucket.
enum { kPrefixTreeBits = 7 };
// Where each kind of tree starts. The first channel has the first two.
enum {
  kByNorth,
  kByWest = kByNorth + 256,
  kByPrevious = kByWest + 256,
  kByPrefix = kByPrevious + 256,
  kTrees = kByPrefix + (1 << kPrefixTreeBits)
};

// A channel of the colour in work, and those that are known before it.
typedef struct {
  int number;
  int is_guided;  // Red and blue go up and down with the channel before.
  HwColour prefix;
  int previous;  // The channel before's level,
  int miss;      // and twice how far that was from its prediction.
} Channel;

size_t HwSpellerRoom(int halvings) {
  return sizeof(HwVote) * (kTrees * (kTreeNodes >> halvings) + kTreeNodes);
}

void HwStartSpeller(HwSpeller* speller, int halvings, void* room) {
  speller->tree_spacing = kTreeNodes >> halvings;
  speller->trees = room;
  for (int size = 0; size < kBucketReach; ++size) {
    // Two buckets to the octave.
    const int bits = HwBitLength(size);
    const int step =
        HwMin(size < 4 ? size : 2 * bits - 4 + (size >> (bits - 2)), 15);
    speller->buckets[kBucketReach + size] = kBuckets / 2 + step;
    speller->buckets[kBucketReach - size] = kBuckets / 2 - step;
  }
  // A small picture need not learn that levels lie on their prediction's side.
  for (int is_later = 0; is_later < 2; ++is_later) {
    for (int bit = 0; bit < 8; ++bit) {
      HwVote* votes = speller->splitting[is_later].by_slope[bit];
      for (int side = 0; side < kBuckets; ++side)
        votes[side] = (side - kBuckets / 2) * kFirstSlopeVote;
    }
  }
}

HW_INLINE int Bucket(const HwSpeller* speller, int difference) {
  return speller->buckets[kBucketReach + difference];
}

HW_INLINE int LevelOf(HwColour colour, int channel) {
  return colour >> 8 * channel & 255;
}

HW_INLINE HwColour PrefixOf(HwColour colour, int channels) {
  return colour & ((1u << 8 * channels) - 1);
}

// The level that another pixel suggests.
HW_INLINE int Suggested(const Channel* channel, HwColour colour) {
  const int level = LevelOf(colour, channel->number);
  if (!channel->is_guided) return level;
  return level + channel->previous - LevelOf(colour, channel->number - 1);
}

HW_INLINE int Guessed(const Channel* channel, const int* guess) {
  const int c = channel->number;
  return guess[c] +
         (channel->is_guided ? 2 * channel->previous - guess[c - 1] : 0);
}

HW_INLINE HwColour* CompletionsOf(HwSpeller* speller, int channels,
                                  HwColour prefix) {
  return speller->completions[HwHash(channels, prefix) >> (32 - kPrefixBits)];
}

static int WasRefused(const HwPixel* pixel, HwColour colour) {
  int found = 0;
  for (int i = 0; i < pixel->refusals; ++i)
    found |= pixel->refused[i] == colour;
  return found;
}

// Offers the last two colours that began with the prefix, and then the west's
// hue. Returns the one that is right, or NULL.
static const HwColour* Complete(HwOdds* odds, HwSpeller* speller,
                                HwPixel* pixel, const Channel* channel) {
  const int c = channel->number;
  const HwColour west = pixel->at[-1], north = pixel->at[pixel->up];
  const HwColour* latest = CompletionsOf(speller, c, channel->prefix);
  const HwColour spread = !channel->is_guided ? 0
                          : c == 1            ? 0x010100
                                              : 0x010000;
  const HwColour moved = HwContinued(west, spread * channel->previous,
                                     spread * LevelOf(west, c - 1));
  const HwColour offers[3] = {latest[0], latest[1],
                              moved - PrefixOf(moved, c) + channel->prefix};
  for (int i = 0; i < 3; ++i) {
    const HwColour offer = offers[i];
    if (PrefixOf(offer, c) != channel->prefix || WasRefused(pixel, offer))
      continue;
    const int level = LevelOf(offer, c);
    HwVote* const votes[] = {
        &speller->completing.by_history[c - 1][i][pixel->history],
        &speller->completing
             .by_hue[c - 1][Bucket(speller, level - Suggested(channel, west))]
                    [Bucket(speller, level - Suggested(channel, north))],
        &speller->completing
             .by_colour[HwHash(c, offer) >> (32 - kColourVoteBits)]};
    HwColour* kept = &pixel->refused[pixel->refusals++];
    *kept = offer;
    if (HW_DECIDE(odds, kCompletion, votes, pixel->wanted == offer))
      return kept;
  }
  return NULL;
}

// Codes a level by halving its range. Each split gets votes for where three
// predictions lie against it, and for how it went in like cases.
static void CodeLevel(HwOdds* odds, HwSpeller* speller, const HwPixel* pixel,
                      Channel* channel) {
  const HwColour *at = pixel->at, *match = at + pixel->back;
  const ptrdiff_t up = pixel->up;
  const int c = channel->number;
  const int west = Suggested(channel, at[-1]),
            north = Suggested(channel, at[up]);
  const int corner = Suggested(channel, at[up - 1]),
            ahead = Suggested(channel, at[up + 1]);
  const int far_west = Suggested(channel, at[-2]),
            far_north = Suggested(channel, at[2 * up]);
  // Each prediction is of twice the level.
  const int median = 2 * HwClamp(west + north - corner, HwMin(west, north),
                                 HwMax(west, north));
  const int slope = pixel->guess ? Guessed(channel, pixel->guess)
                                 : (7 * west + 6 * north - 4 * corner +
                                    2 * ahead - far_west - 2 * far_north) >>
                                       2;
  const int matched = 2 * Suggested(channel, *match) + west + north -
                      Suggested(channel, match[-1]) -
                      Suggested(channel, match[up]);
  const int activity = abs(west - corner) + abs(north - corner) +
                       abs(north - ahead) +
                       (abs(west - far_west) + abs(north - far_north)) / 2;
  const int doubt =
      pixel->guess ? (2 * activity + pixel->misses) / 4 : activity;
  const int sharpness = 6144 / (4 + doubt + 2 * abs(channel->miss));
  const int by_one =
      c ? kByPrevious + (channel->previous ^ 85 * (c - 1)) : kByNorth + north;
  const int prefix = HwHash(c, channel->prefix) >> (32 - kPrefixTreeBits);
  const int by_other = c ? kByPrefix + prefix : kByWest + west;
  HwVote* const trees[] = {speller->by_channel[c],
                           speller->trees + by_one * speller->tree_spacing,
                           speller->trees + by_other * speller->tree_spacing};
  int node = 1;
  for (int bit = 7; bit >= 0; --bit) {
    const int reach = 2 << bit, split = (2 * node + 1) * reach - 513;
    int sides[3] = {median, slope, matched};
    HW_UNROLLED for (int i = 0; i < 3; ++i) sides[i] = Bucket(
        speller, HwClamp(sides[i] - split, -reach, reach) * sharpness >> 8);
    HwVote* const votes[] = {
        &speller->splitting[c > 0].by_median[bit][sides[0]],
        &speller->splitting[c > 0].by_slope[bit][sides[1]],
        &speller->splitting[c > 0].by_match[pixel->likeness][sides[2]],
        &speller->splitting[c > 0].by_neighbours[Bucket(
            speller, 2 * west - split)][Bucket(speller, 2 * north - split)],
        trees[0] + node,
        trees[1] + node,
        trees[2] + node};
    node = 2 * node + HW_DECIDE(odds, kChannelBit, votes,
                                LevelOf(pixel->wanted, c) >> bit & 1);
  }
  channel->previous = node - 256;
  channel->prefix |= (HwColour)channel->previous << 8 * c;
  channel->miss = 2 * channel->previous - slope;
}

HwColour HwSpell(HwOdds* odds, HwSpeller* speller, HwPixel* pixel,
                 int* is_completed) {
  const int channels = odds->tile.channels;
  const HwColour* completed = NULL;
  Channel channel = {0};
  for (int c = 0; c < channels; ++c) {
    channel.number = c;
    channel.is_guided = channels >= 3 && (c == 1 || c == 2);
    if (c && (completed = Complete(odds, speller, pixel, &channel))) break;
    CodeLevel(odds, speller, pixel, &channel);
  }
  const HwColour colour = completed ? *completed : channel.prefix;
  for (int c = 1; c < channels; ++c) {
    HwColour* latest = CompletionsOf(speller, c, PrefixOf(colour, c));
    if (latest[0] != colour) latest[1] = latest[0], latest[0] = colour;
  }
  *is_completed = completed != NULL;
  return colour;
}
