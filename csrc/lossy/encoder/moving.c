// Chooses how to code a whole block of a moving picture: the candidates and the
// motions that a search finds are transformed, and the best are quantised.

#include <math.h>

#include "lossy/encoder/contest.h"
#include "lossy/encoder/seeker.h"

enum { kMostMotions = kCandidates + 2 };
// The bits that an absolute difference of one step is worth, at a slope of 1.
static const float kMissPrice = 0.7f;
// In bits: a block that costs fewer tries no search, and no mode of a still.
static const float kLeastSeeking = 20, kLeastStill = 8;
// What the best mode of a still may leave of the flat one's guess.
static const float kStillShare = 0.6f;

// The motions that have been tried, the best guess first.
typedef struct {
  HwContest contest;
  int count;
  HwCandidate ranked[kMostMotions];
  HwMotion tried[kMostMotions];
} Trials;

static void Try(Trials* trials, HwBlock block) {
  HwContest* contest = &trials->contest;
  const HwMotion motion =
      HwMotionOf(contest->search->walk.frame, contest->site, &block);
  for (int i = 0; i < trials->count; ++i) {
    if (!memcmp(trials->tried + i, &motion, sizeof(motion))) return;
  }
  HwCandidate candidate = {.block = block,
                           .price = HwModePrice(contest, block)};
  if (candidate.price >= contest->guess) return;
  HwBegin(contest, &block, &contest->search->start);
  candidate.guess = candidate.price + contest->search->start.spectra[0].cost;
  contest->guess = fminf(contest->guess, candidate.guess);
  trials->tried[trials->count] = motion;
  int at = trials->count++;
  for (; at > 0 && trials->ranked[at - 1].guess > candidate.guess; --at)
    trials->ranked[at] = trials->ranked[at - 1];
  trials->ranked[at] = candidate;
}

// From whichever candidate makes that cheapest.
static HwBlock Steered(const HwContest* contest, int sides,
                       const HwPair vectors[kSides]) {
  HwBlock best = {0};
  float least = INFINITY;
  for (int i = 0; i < kCandidates; ++i) {
    const HwMotion* from = &contest->site->candidates[i];
    HwBlock block = {.mode = kMoved, .candidate = i};
    for (int n = 0; n < 2 * kSides; ++n) {
      const int change =
          vectors[n / 2].parts[n % 2] - from->vectors[n / 2].parts[n % 2];
      block.changes[n / 2].parts[n % 2] = change;
      if (sides != from->sides || (change && sides >> n / 2 & 1))
        block.sides = sides;
    }
    const float price = HwModePrice(contest, block);
    if (price < least) best = block, least = price;
  }
  return best;
}

static HwSeeker SeekerOf(const HwContest* contest, int side, HwPair expected) {
  const HwFrame* frame = contest->search->walk.frame;
  const HwSite* site = contest->site;
  const HwPlane luma = contest->search->encoder->source.planes[0];
  return (HwSeeker){
      frame,
      site->area,
      {HwSampleAt(luma, site->area.x, site->area.y), luma.stride},
      frame->references[side]->planes[0],
      kMissPrice * sqrtf(contest->slopes[0]) / frame->steps[0][site->level],
      expected,
      .cost = INFINITY};
}

// Improves one vector of a pair, for what the other leaves of the source.
static HwPair SeekBeside(const HwContest* contest, int side,
                         const HwPair vectors[kSides], HwPair expected) {
  HwSeeker seeker = SeekerOf(contest, side, expected);
  HW_ALIGNED int16_t rest[kArea];
  HwFetch(seeker.frame, seeker.frame->references[!side]->planes[0],
          &seeker.area, vectors[!side], rest);
  for (int y = 0; y < seeker.area.height; ++y) {
    const int16_t* source = HwSampleAt(seeker.target, 0, y);
    for (int x = 0; x < seeker.area.width; ++x)
      rest[y * kSide + x] = 2 * source[x] - rest[y * kSide + x];
  }
  seeker.target = (HwPlane){rest, kSide}, seeker.miss_price /= 2;
  HwConsider(&seeker, vectors[side]);
  HwConsider(&seeker, expected);
  HwDescend(&seeker, kWholeSample / 2, 1);
  return seeker.best;
}

static void TrySeeking(Trials* trials) {
  const HwContest* contest = &trials->contest;
  HwSearch* search = contest->search;
  const HwFrame* frame = search->walk.frame;
  const HwArea* area = &contest->site->area;
  const HwPair* expected =
      contest->site->candidates[trials->ranked[0].block.candidate].vectors;
  const HwProspect* prospect =
      HwProspectAt(frame, search->encoder->shot, area->x + area->width / 2,
                   area->y + area->height / 2);
  const int size = HwLogOfSide(area->width * area->height / 16),
            sides = 1 + !!frame->references[kFuture];
  HwPair* found = search->found[size];
  float costs[kSides];
  for (int side = 0; side < sides; ++side) {
    HwSeeker seeker = SeekerOf(contest, side, expected[side]);
    HwConsider(&seeker, expected[side]);
    HwConsider(&seeker, prospect->motion.vectors[side]);
    for (int larger = size + 1; larger <= HwMin(size + 2, kTreeDepth - 1);
         ++larger)
      HwConsider(&seeker, search->found[larger][side]);
    HwDescend(&seeker, kWholeSample, 1);
    found[side] = seeker.best, costs[side] = seeker.cost;
  }
  const int better = sides == kSides && costs[kFuture] < costs[kPast];
  Try(trials, Steered(contest, kFromPast + better, found));
  if (sides == 1) return;
  HwPair pair[kSides] = {found[kPast], found[kFuture]};
  for (int i = 1; i <= kSides; ++i) {
    const int side = better ^ (i & 1);
    pair[side] = SeekBeside(contest, side, pair, expected[side]);
  }
  Try(trials, Steered(contest, kFromBoth, pair));
}

static void Judge(HwContest* contest, HwCandidate candidate) {
  HW_ALIGNED float unused[2][kMaxLeading];
  candidate.leading = unused;
  HwBegin(contest, &candidate.block, &contest->search->start);
  HwJudge(contest, &contest->search->start, &candidate);
}

static void TryMotions(Trials* trials) {
  HwContest* contest = &trials->contest;
  for (int i = 0; i < kCandidates; ++i)
    Try(trials, (HwBlock){.mode = kMoved, .candidate = i});
  if (contest->guess > kLeastSeeking) TrySeeking(trials);
  const int finalists =
      HwMin(trials->count, contest->search->encoder->effort.finalists);
  for (int i = 0;
       i < finalists && HwHasChance(contest, trials->ranked[i].guess); ++i)
    Judge(contest, trials->ranked[i]);
}

// Returns the cost of the choice, which stays moved unless a still's is better.
static float TryStill(HwContest* contest, HwSite* site) {
  HwSearch* search = contest->search;
  HwCodeMoved(kPrice, &search->coder, site, &(HwBlock){0});
  const float price = HwTakePrice(search), budget = contest->cost - price;
  if (budget < kLeastStill) return contest->cost;
  HwBegin(contest, &(HwBlock){.mode = kFlat}, &search->start);
  float flat = 0;
  for (int p = 0; p < contest->planes; ++p)
    flat += search->start.spectra[p].cost;
  if (kStillShare * flat > budget && !search->walk.drawn) return contest->cost;
  HwSite still = *site;
  HwInference advice;
  HwSurveyAsStill(&search->walk, &still);
  HwAdvise(search, &still, &advice);
  const float cost =
      HwChooseMode(search, &still, &advice, budget, contest->choice);
  if (cost >= budget) return contest->cost;
  // The splits and this decision stay the moving network's.
  memcpy(site->inference.logits + kLearnedNode,
         still.inference.logits + kLearnedNode,
         (kMovedNode - kLearnedNode) * sizeof(int16_t));
  return price + cost;
}

// Coding again what has not changed would make it flicker.
static float Freeze(const HwContest* contest) {
  const HwWalk* walk = &contest->search->walk;
  HwChoice* choice = contest->choice;
  choice->block =
      contest->planes == 1
          ? Steered(contest,
                    walk->frame->references[kFuture] ? kFromBoth : kFromPast,
                    (HwPair[kSides]){0})
          : (HwBlock){.mode = kMoved};
  for (int p = 0; p < contest->planes; ++p)
    HwPredictMoved(walk, contest->site, &choice->block, p, &choice->bases[p]);
  return HwModePrice(contest, choice->block);
}

float HwChooseMotion(HwSearch* search, HwSite* site, HwChoice* choice) {
  HwInferRest(&search->walk, site);
  Trials trials = {.contest = HwOpenContest(search, site, INFINITY, choice)};
  if (HwFrozenShare(search, &site->area) == 1) return Freeze(&trials.contest);
  if (site->area.group == kLuma) {
    TryMotions(&trials);
  } else {
    const HwBlock block = {.mode = kMoved};
    Judge(&trials.contest,
          (HwCandidate){.price = HwModePrice(&trials.contest, block),
                        .block = block});
  }
  return TryStill(&trials.contest, site);
}
