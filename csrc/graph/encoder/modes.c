// Chooses a whole block's mode in three rounds: the adviser names the likely
// ones, those are transformed, and the best of them are quantised.

#include <math.h>

#include "graph/encoder/encoder.h"

enum { kMaxFinalists = 8 };
// How far a guess may be out: as a factor, and in bits.
static const float kGuessMargin = 1.08f;
static const float kGuessSlack = 2.0f;
// What the hybrid basis may leave of a guess, and what an exact mode may cost.
static const float kTurnedShare = 0.85f;
static const float kExactShare = 0.85f;
// Beyond this, the turned values would not fit their 16 bits.
static const float kMostTurnedEnergy = 4000.0f * 4000;
// An error of so little never shows in a flat colour.
enum { kFlatTolerance = kLevel / 8, kLeastFlatArea = 256 };

// A way to predict the block, which several graphs may share.
typedef struct {
  HwBase bases[2];
  HwSpectrum spectra[2];
} Start;

typedef struct {
  float guess, price;
  HwBlock block;
  float (*leading)[kMaxPredicted];  // For each plane.
} Candidate;

typedef struct {
  HwSearch* search;
  const HwSite* site;
  int planes;
  float slopes[2];
  HwChoice* choice;
  float cost;   // Of the choice.
  float guess;  // The least so far.
} Contest;

static float ModePrice(const Contest* contest, HwBlock block) {
  HwCodeMode(kPrice, &contest->search->coder, contest->site, &block);
  return HwTakePrice(contest->search);
}

static HwBlockTransform TransformOf(const Contest* contest,
                                    const HwBlock* block, const HwBase* base) {
  const HwFrame* frame = contest->search->walk.frame;
  return HwTransformOf(
      frame, contest->site,
      HwViewOf(frame->model, contest->site, block->mode, block->spatial), base);
}

static void Analyse(const Contest* contest, const HwBlock* block, int plane,
                    const HwBase* base, HwSpectrum* spectrum) {
  const HwEncoder* encoder = contest->search->encoder;
  const HwArea* area = &contest->site->area;
  const HwPlane source = encoder->source.planes[area->group + plane];
  const HwBlockTransform transform = TransformOf(contest, block, base);
  spectrum->estimator = &encoder->estimators[area->group];
  spectrum->step =
      encoder->frame.steps[area->group + plane][contest->site->level];
  spectrum->slope = contest->slopes[plane];
  encoder->kernels->analyse(&transform, HwSampleAt(source, area->x, area->y),
                            source.stride, block->spatial, spectrum);
}

static float Guess(const Contest* contest, const HwBlock* block,
                   const HwBase* base, const HwSpectrum* spectrum,
                   float* leading) {
  if (HwIsExact(block->mode)) return spectrum->cost;
  const HwBlockTransform transform = TransformOf(contest, block, base);
  return contest->search->encoder->kernels->try_graph(&transform, spectrum,
                                                      leading);
}

static float Quantise(const Contest* contest, HwBlock* block, int plane,
                      const HwSpectrum* spectrum, const float* leading,
                      int16_t* values) {
  HwSearch* search = contest->search;
  const HwModel* model = search->walk.frame->model;
  HwQuantisation task = {
      .scan = HwScanOf(model, contest->site, block, plane),
      .spectrum = spectrum,
      .leading = leading,
      .leading_count = HwIsExact(block->mode)
                           ? 0
                           : kHwFamilies[contest->site->family].predicted};
  task.prices = search->prices[task.scan.set];
  task.blends = model->tables.blends[task.scan.set];
  for (int coded = 0; coded < 2; ++coded) {
    HwCodeResidualFlags(kPrice, &search->coder, contest->site, block, plane,
                        coded);
    task.flag_prices[coded] = HwTakePrice(search);
  }
  return search->encoder->kernels->quantise(&task, values,
                                            &block->counts[plane]);
}

static void CopyBase(const HwSite* site, const HwBase* from, HwBase* to) {
  to->stride = from->stride;
  memcpy(to->samples, from->samples,
         (from->stride ? site->area.height : 1) * kSide * sizeof(int16_t));
  memcpy(to->boundaries, from->boundaries, sizeof(to->boundaries));
}

// Quantises a candidate, and makes it the choice if it is the cheapest so far.
static void Judge(Contest* contest, const Start* start,
                  const Candidate* candidate) {
  HwWalk* walk = &contest->search->walk;
  const HwSite* site = contest->site;
  HwBlock block = candidate->block;
  int16_t values[2][kArea + 2];
  const HwBase* bases[2] = {&start->bases[0], &start->bases[1]};
  HwBase linked;
  float cost =
      candidate->price + Quantise(contest, &block, 0, &start->spectra[0],
                                  candidate->leading[0], values[0]);
  if (cost >= contest->cost) return;
  if (block.link != kUnlinked) {
    // Until now the source has stood in for U.
    HwSpectrum spectrum;
    HwReconstruct(walk, site, &block, 0, bases[0], values[0], NULL);
    HwPredict(walk, site, &block, 1, &linked);
    bases[1] = &linked;
    Analyse(contest, &block, 1, &linked, &spectrum);
    Guess(contest, &block, &linked, &spectrum, candidate->leading[1]);
    cost += Quantise(contest, &block, 1, &spectrum, candidate->leading[1],
                     values[1]);
  } else if (contest->planes == 2) {
    cost += Quantise(contest, &block, 1, &start->spectra[1],
                     candidate->leading[1], values[1]);
  }
  if (cost >= contest->cost) return;
  contest->cost = cost;
  block.spatial &= block.counts[0] || block.counts[1];
  contest->choice->block = block;
  for (int p = 0; p < contest->planes; ++p) {
    CopyBase(site, bases[p], &contest->choice->bases[p]);
    memcpy(contest->choice->values[p], values[p],
           (block.counts[p] + 1) * sizeof(int16_t));
  }
}

// Whether a guess is near enough to the best to be worth quantising.
static int HasChance(const Contest* contest, float guess) {
  return guess <= contest->guess * kGuessMargin + kGuessSlack;
}

static void Begin(const Contest* contest, const HwBlock* block, Start* start) {
  const HwSite* site = contest->site;
  const HwEncoder* encoder = contest->search->encoder;
  for (int p = 0; p < contest->planes; ++p) {
    if (p == 1 && block->link != kUnlinked) {
      const HwPlane source = encoder->source.planes[1],
                    frame = encoder->frame.planes[1];
      for (int y = site->area.y; y < site->area.y + site->area.height; ++y) {
        for (int x = site->area.x; x < site->area.x + site->area.width;
             x += 4) {
          memcpy(HwSampleAt(frame, x, y), HwSampleAt(source, x, y), 8);
        }
      }
    }
    HwPredict(&contest->search->walk, site, block, p, &start->bases[p]);
    Analyse(contest, block, p, &start->bases[p], &start->spectra[p]);
  }
}

// The leaves of a tree of nodes that the advice favours, the likeliest first.
static int ListLikely(const HwEncoder* encoder, const int16_t* advice,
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

static void TryTrained(Contest* contest, int link, const uint8_t* modes,
                       int count) {
  const int capacity = contest->search->encoder->effort.finalists;
  HW_ALIGNED float leading[kMaxFinalists + 1][2][kMaxPredicted];
  Candidate best[kMaxFinalists + 1];
  Start start;
  Begin(contest, &(HwBlock){.link = link}, &start);
  int kept = 0;
  for (int i = 0; i <= capacity; ++i) best[i].leading = leading[i];
  for (int i = 0; i < count; ++i) {
    Candidate candidate = {.block = {.mode = modes[i], .link = link},
                           .leading = best[kept].leading};
    candidate.guess = candidate.price = ModePrice(contest, candidate.block);
    for (int p = 0; p < contest->planes; ++p) {
      candidate.guess += Guess(contest, &candidate.block, &start.bases[p],
                               &start.spectra[p], candidate.leading[p]);
    }
    int at = kept;
    for (; at > 0 && best[at - 1].guess > candidate.guess; --at)
      best[at] = best[at - 1];
    best[at] = candidate;
    kept = HwMin(kept + 1, capacity);
  }
  if (kept) contest->guess = fminf(contest->guess, best[0].guess);
  for (int i = 0; i < kept && HasChance(contest, best[i].guess); ++i)
    Judge(contest, &start, &best[i]);
}

static void TryLearned(Contest* contest) {
  HwSearch* search = contest->search;
  const HwSite* site = contest->site;
  HwMatches* matches = &contest->choice->matches;
  HW_ALIGNED float leading[1][kMaxPredicted];
  Candidate candidate = {.block = {.mode = kLearned}, .leading = leading};
  Start start;
  HwFindMatches(&search->walk, site, matches);
  HwPredictLearned(&search->walk, site, matches, &start.bases[0]);
  Analyse(contest, &candidate.block, 0, &start.bases[0], &start.spectra[0]);
  candidate.price = ModePrice(contest, candidate.block) +
                    search->encoder->effort.learned_toll;
  candidate.guess =
      candidate.price + Guess(contest, &candidate.block, &start.bases[0],
                              &start.spectra[0], leading[0]);
  if (!HasChance(contest, candidate.guess * kTurnedShare)) return;
  float energy = 0;
  for (int i = 0; i < 16; ++i) energy += leading[0][i] * leading[0][i];
  if (energy > kMostTurnedEnergy) return;
  if (HwRotates(search->walk.frame,
                &(HwBlock){.mode = kLearned, .counts = {16}})) {
    HwLearnRotation(&search->walk, site, matches);
    candidate.guess += search->encoder->kernels->turn(
        matches->basis, &start.spectra[0], leading[0]);
  }
  if (HasChance(contest, candidate.guess)) Judge(contest, &start, &candidate);
}

// The largest difference between the source and a start's bases.
static int LargestMiss(const Contest* contest, const Start* start) {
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

static void TryExact(Contest* contest, HwBlock block, int must_match) {
  Candidate candidate = {.block = block, .price = ModePrice(contest, block)};
  if (candidate.price >= contest->cost) return;
  Start start;
  Begin(contest, &block, &start);
  if (must_match && LargestMiss(contest, &start) > kFlatTolerance) return;
  for (int spatial = 0;
       spatial <= HwUses(contest->search->encoder, HW_TOOL_SPATIAL);
       ++spatial) {
    HW_ALIGNED float unused[2][kMaxPredicted];
    candidate.leading = unused;
    candidate.block.spatial = spatial;
    candidate.guess = candidate.price;
    for (int p = 0; p < contest->planes; ++p) {
      if (spatial)
        Analyse(contest, &candidate.block, p, &start.bases[p],
                &start.spectra[p]);
      candidate.guess += start.spectra[p].cost;
    }
    contest->guess = fminf(contest->guess, candidate.guess);
    if (HasChance(contest, candidate.guess * kExactShare))
      Judge(contest, &start, &candidate);
    if (candidate.guess < candidate.price + 1) return;
  }
}

// Returns whether the block is one flat colour, which must come back exact.
static int TryDrawing(Contest* contest) {
  const HwEncoder* encoder = contest->search->encoder;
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

float HwChooseMode(HwSearch* search, const HwSite* site, const int16_t* advice,
                   HwChoice* choice) {
  const HwEncoder* encoder = search->encoder;
  const HwEffort* effort = &encoder->effort;
  Contest contest = {search,  site,   HwPlanesOf(site->area.group),
                     {0},     choice, INFINITY,
                     INFINITY};
  for (int p = 0; p < contest.planes; ++p)
    contest.slopes[p] = HwSlopeOf(search, site, p);
  if (search->walk.drawn && (TryDrawing(&contest) || contest.cost < 2))
    return contest.cost;

  uint8_t modes[kFlat], links[kLinks] = {kUnlinked};
  const int count = ListLikely(
      encoder, advice + kModeTree, HwTrainedModes(site->family),
      site->area.group == kLuma ? effort->modes : (effort->modes + 3) / 4,
      effort->mode_odds, modes);
  const int may_link =
      HwMayLink(&encoder->frame, site, 0) && HwUses(encoder, HW_TOOL_LINKS);
  const int link_count =
      may_link ? ListLikely(encoder, advice + kLinkTree, kLinks, effort->links,
                            effort->mode_odds, links)
               : 1;
  for (int i = 0; i < link_count; ++i)
    TryTrained(&contest, links[i], modes, count);

  if (HwMayLearn(&encoder->frame, &site->area) &&
      HwUses(encoder, HW_TOOL_LEARNED_LUMA) &&
      contest.cost > effort->least_learned &&
      encoder->bit_prices[HwSquash(encoder->frame.model, advice[kLearnedNode])]
                         [1] < effort->learned_odds) {
    TryLearned(&contest);
  }
  return contest.cost;
}
