// Chooses a whole block's mode in three rounds: the adviser names the likely
// ones, those are transformed, and the best of them are quantised.

#include <math.h>

#include "lossy/encoder/contest.h"

enum { kMaxFinalists = 8 };
// The learned mode pays the toll of so many blocks, for the decoder's search.
enum { kLearnedBlocks = 4 };
enum { kProbeSpacing = 64 };
// What the hybrid basis may leave of a guess, and what an exact mode may cost.
static const float kTurnedShare = 0.85f;
static const float kExactShare = 0.85f;
// An error of so little never shows in a flat colour.
enum { kFlatTolerance = kLevel / 8, kLeastFlatArea = 256 };

// The leaves of a tree of nodes that the advice favours, the likeliest first.
static int ListLikely(const HwLossyEncoder* encoder, const int16_t* advice,
                      int leaves, int most, float odds, uint8_t* list) {
  float prices[2 * kFlat];
  int32_t keys[kFlat];
  HwPriceTree(encoder, advice, leaves, prices);
  for (int i = 0; i < kFlat; ++i)
    keys[i] =
        i < leaves ? (int)(prices[leaves + i] * 64) * kFlat + i : INT32_MAX;
  int count = 0;
  for (int last = -1, limit = INT32_MAX - 1; count < most; ++count) {
    uint32_t gap = UINT32_MAX;
    for (int i = 0; i < kFlat; ++i)
      gap = (uint32_t)keys[i] - last - 1 < gap ? (uint32_t)keys[i] - last - 1
                                               : gap;
    if (gap > (uint32_t)limit - last - 1 || last >= limit) break;
    last += gap + 1;
    if (count == 0) limit = last + (int)(odds * 64) * kFlat;
    list[count] = last % kFlat;
  }
  return count;
}

static void TryTrained(HwContest* contest, int link, const uint8_t* modes,
                       int count) {
  const int capacity = contest->search->encoder->effort.finalists;
  HW_ALIGNED float leading[kMaxFinalists + 1][2][kMaxLeading];
  HwCandidate best[kMaxFinalists + 1];
  HwStart* start = &contest->search->start;
  HwBegin(contest, &(HwBlock){.link = link}, start);
  int kept = 0;
  for (int i = 0; i <= capacity; ++i) best[i].leading = leading[i];
  for (int i = 0; i < count; ++i) {
    HwCandidate candidate = {.block = {.mode = modes[i], .link = link},
                             .leading = best[kept].leading};
    candidate.guess = candidate.price = HwModePrice(contest, candidate.block);
    for (int p = 0; p < contest->planes; ++p) {
      candidate.guess += HwGuess(contest, &candidate.block, &start->bases[p],
                                 &start->spectra[p], candidate.leading[p]);
    }
    int at = kept;
    for (; at > 0 && best[at - 1].guess > candidate.guess; --at)
      best[at] = best[at - 1];
    best[at] = candidate;
    kept = HwMin(kept + 1, capacity);
  }
  if (kept) contest->guess = fminf(contest->guess, best[0].guess);
  for (int i = 0; i < kept && HwHasChance(contest, best[i].guess); ++i)
    HwJudge(contest, start, &best[i]);
}

// The learned mode becomes likely only beside blocks that have it. So that it
// can start on a texture that the model never saw, a few places try it whatever
// the odds. Training, which sets those odds, has a wider search instead.
static int IsProbe(const HwLossyEncoder* encoder, const HwArea* area) {
  return !encoder->settings->log && area->x % kProbeSpacing == 0 &&
         area->y % kProbeSpacing == 0;
}

static void TryLearned(HwContest* contest) {
  HwSearch* search = contest->search;
  const HwSite* site = contest->site;
  HwMatches matches;
  HW_ALIGNED float leading[1][kMaxLeading];
  HwCandidate candidate = {.block = {.mode = kLearned}, .leading = leading};
  HwStart* start = &contest->search->start;
  HwFindMatches(&search->walk, site, &matches);
  HwPredictLearned(&search->walk, site, &matches, &start->bases[0]);
  HwAnalyse(contest, &candidate.block, 0, &start->bases[0], &start->spectra[0]);
  candidate.price = HwModePrice(contest, candidate.block) +
                    search->encoder->effort.learned_toll +
                    kLearnedBlocks * search->encoder->block_toll;
  candidate.guess =
      candidate.price + HwGuess(contest, &candidate.block, &start->bases[0],
                                &start->spectra[0], leading[0]);
  if (!HwHasChance(contest, candidate.guess * kTurnedShare)) return;
  if (HwHasHybridBasis(search->walk.frame, site, kLearned)) {
    HwBasis* hybrid = &contest->choice->hybrid;
    HwLearnHybridBasis(&search->walk, site, kLearned, &matches, kArea, hybrid);
    candidate.guess +=
        search->encoder->kernels->turn(hybrid, &start->spectra[0], leading[0]);
  }
  if (HwHasChance(contest, candidate.guess))
    HwJudge(contest, start, &candidate);
}

// The largest difference between the source and a start's bases.
static int LargestMiss(const HwContest* contest, const HwStart* start) {
  const HwArea* area = &contest->site->area;
  int largest = 0;
  for (int p = 0; p < contest->planes; ++p) {
    const HwBase* base = &start->bases[p];
    for (int y = 0; y < area->height; ++y) {
      const int16_t* row =
          HwSampleAt(contest->search->encoder->source.planes[area->group + p],
                     area->x, area->y + y);
      for (int x = 0; x < area->width; ++x)
        largest =
            HwMax(largest, abs(row[x] - base->samples[y * base->stride + x]));
    }
  }
  return largest;
}

static void TryExact(HwContest* contest, HwBlock block, int must_match) {
  HwCandidate candidate = {.block = block,
                           .price = HwModePrice(contest, block)};
  if (candidate.price >= contest->cost) return;
  HwStart* start = &contest->search->start;
  HwBegin(contest, &block, start);
  if (must_match && LargestMiss(contest, start) > kFlatTolerance) return;
  for (int spatial = 0;
       spatial <= HwUses(contest->search->encoder, HW_TOOL_SPATIAL);
       ++spatial) {
    HW_ALIGNED float unused[2][kMaxLeading];
    candidate.leading = unused;
    candidate.block.spatial = spatial;
    candidate.guess = candidate.price;
    for (int p = 0; p < contest->planes; ++p) {
      if (spatial)
        HwAnalyse(contest, &candidate.block, p, &start->bases[p],
                  &start->spectra[p]);
      candidate.guess += start->spectra[p].cost;
    }
    contest->guess = fminf(contest->guess, candidate.guess);
    if (HwHasChance(contest, candidate.guess * kExactShare))
      HwJudge(contest, start, &candidate);
    if (candidate.guess < candidate.price + 1) return;
  }
}

// Returns whether the block is one flat colour, which must come back exact.
static int TryDrawing(HwContest* contest) {
  const HwLossyEncoder* encoder = contest->search->encoder;
  const HwArea* area = &contest->site->area;
  const int samples = area->width * area->height;
  HwPair colour;
  const int alike = HwCommonestColour(&encoder->source, area, &colour);
  const int is_flat =
      alike == samples &&
      samples << 2 * encoder->frame.shifts[area->group] >= kLeastFlatArea;
  if (3 * alike >= samples)
    TryExact(contest, (HwBlock){.mode = kSolid, .pair = colour}, is_flat);
  if (HwUses(encoder, HW_TOOL_COPIES)) {
    HwPair vectors[kMaxCopies] = {{{0}}};
    const int count =
        area->group == kLuma ? HwFindCopies(contest->search, area, vectors) : 1;
    for (int i = 0; i < count; ++i)
      TryExact(contest, (HwBlock){.mode = kCopy, .pair = vectors[i]}, is_flat);
  }
  for (int mode = kHorizontal; mode >= kFlat; --mode)
    TryExact(contest, (HwBlock){.mode = mode}, is_flat);
  if (HwMayLink(&encoder->frame, contest->site, kFlat) &&
      HwUses(encoder, HW_TOOL_LINKS) && !is_flat) {
    for (int link = kLinkAround; link < kLinks; ++link)
      TryExact(contest, (HwBlock){.mode = kFlat, .link = link}, 0);
  }
  return is_flat && contest->cost < INFINITY;
}

float HwChooseMode(HwSearch* search, HwSite* site, HwInference* advice,
                   float budget, HwChoice* choice) {
  const HwLossyEncoder* encoder = search->encoder;
  const HwEffort* effort = &encoder->effort;
  HwContest contest = HwOpenContest(search, site, budget, choice);
  if (!HwIsMoving(&encoder->frame)) HwInferRest(&search->walk, site);
  if (search->walk.drawn && (TryDrawing(&contest) || contest.cost < 2))
    return contest.cost;

  const int trained =
      HwTrainedModes(&encoder->frame.model->header, site->family);
  encoder->frame.kernels->infer_rest(
      &encoder->frame.model->advisers[site->area.group], site->family, trained,
      0, advice);
  uint8_t modes[kFlat], links[kLinks] = {kUnlinked};
  const int count = ListLikely(
      encoder, advice->logits + kModeTree, trained,
      site->area.group == kLuma ? effort->modes : (effort->modes + 3) / 4,
      effort->mode_odds, modes);
  const int may_link =
      HwMayLink(&encoder->frame, site, 0) && HwUses(encoder, HW_TOOL_LINKS);
  const int link_count =
      may_link ? ListLikely(encoder, advice->logits + kLinkTree, kLinks,
                            effort->links, effort->mode_odds, links)
               : 1;
  for (int i = 0; i < link_count; ++i)
    TryTrained(&contest, HwSeenLink(site, links[i]), modes, count);

  if (HwMayLearn(&encoder->frame, &site->area) &&
      contest.cost > effort->least_learned &&
      (IsProbe(encoder, &site->area) ||
       HwPricesOf(encoder, advice->logits[kLearnedNode])[1] <
           effort->learned_odds)) {
    TryLearned(&contest);
  }
  return contest.cost;
}
