// Predicts, transforms and quantises candidates, and keeps the cheapest.

#include "lossy/encoder/contest.h"

#include <math.h>

// In squared steps: with less, the learned vectors seldom get a value.
static const float kLeastTurnedEnergy = 5.0f;

// How far a guess may be out: as a factor, and in bits.
static const float kGuessMargin = 1.08f;
static const float kGuessSlack = 2.0f;

HwContest HwOpenContest(HwSearch* search, const HwSite* site, float budget,
                        HwChoice* choice) {
  HwContest contest = {search,  site,   HwPlanesOf(site->area.group),
                       {0},     choice, budget,
                       INFINITY};
  for (int p = 0; p < contest.planes; ++p)
    contest.slopes[p] = HwSlopeOf(search, site, p);
  return contest;
}

int HwHasChance(const HwContest* contest, float guess) {
  return guess <= contest->guess * kGuessMargin + kGuessSlack;
}

float HwModePrice(const HwContest* contest, HwBlock block) {
  if (contest->site->is_moving) {
    HwCodeMoved(kPrice, &contest->search->coder, contest->site, &block);
  } else {
    HwCodeMode(kPrice, &contest->search->coder, contest->site, &block);
  }
  return HwTakePrice(contest->search);
}

static HwBlockTransform TransformOf(const HwContest* contest,
                                    const HwBlock* block, const HwBase* base) {
  const HwFrame* frame = contest->search->walk.frame;
  return HwTransformOf(
      frame, contest->site,
      HwViewOf(frame->model, contest->site, block->mode, block->spatial), base);
}

void HwAnalyse(const HwContest* contest, const HwBlock* block, int plane,
               const HwBase* base, HwSpectrum* spectrum) {
  const HwLossyEncoder* encoder = contest->search->encoder;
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

float HwGuess(const HwContest* contest, const HwBlock* block,
              const HwBase* base, const HwSpectrum* spectrum, float* leading) {
  if (HwIsExact(block->mode)) return spectrum->cost;
  const HwBlockTransform transform = TransformOf(contest, block, base);
  return contest->search->encoder->kernels->try_graph(&transform, spectrum,
                                                      leading);
}

static float Quantise(const HwContest* contest, HwBlock* block, int plane,
                      const HwSpectrum* spectrum, const float* leading,
                      int16_t* values) {
  HwSearch* search = contest->search;
  const HwModel* model = search->walk.frame->model;
  HwQuantisation task = {
      .scan = HwScanOf(&search->coder, contest->site, block, plane),
      .spectrum = spectrum,
      .leading = leading};
  task.prices = search->prices[task.scan.set];
  task.choices = search->encoder->choices;
  task.blends = model->tables.blends[task.scan.set];
  for (int coded = 0; coded < 2; ++coded) {
    HwCodeResidualFlags(kPrice, &search->coder, contest->site, block, plane,
                        coded);
    task.flag_prices[coded] = HwTakePrice(search);
  }
  return search->encoder->kernels->quantise(&task, values,
                                            &block->counts[plane]);
}

// Chroma's basis is learned only once a plane may have a value for its learned
// vectors. V finds it there if U's values reached them.
static float QuantiseChroma(const HwContest* contest, HwBlock* block, int plane,
                            const HwSpectrum* spectrum, float* leading,
                            int16_t* values, HwBasis* basis) {
  const HwWalk* walk = &contest->search->walk;
  const HwSite* site = contest->site;
  float energy = 0;
  if (HwHasHybridBasis(walk->frame, site, block->mode)) {
    for (int i = HwKeptVectors(walk->frame);
         i < kHwFamilies[site->family].leading; ++i)
      energy += leading[i] * leading[i];
  }
  if (energy < kLeastTurnedEnergy) {
    const float cost =
        Quantise(contest, block, plane, spectrum, leading, values);
    if (!HwIsTurned(walk->frame, site, block, plane)) return cost;
  }
  if (plane == 0 || !HwIsTurned(walk->frame, site, block, 0))
    HwLearnHybridBasis(walk, site, block->mode, NULL, kArea, basis);
  contest->search->encoder->kernels->turn(basis, spectrum, leading);
  return Quantise(contest, block, plane, spectrum, leading, values);
}

static void CopyBase(const HwSite* site, const HwBase* from, HwBase* to) {
  to->stride = from->stride;
  memcpy(to->samples, from->samples,
         (from->stride ? site->area.height : 1) * kSide * sizeof(int16_t));
  memcpy(to->boundaries, from->boundaries, sizeof(to->boundaries));
}

static void CopyBasis(const HwBasis* from, HwBasis* to) {
  to->size = from->size;
  memcpy(to->vectors, from->vectors, from->size * from->size * sizeof(float));
}

// Keeps a quantised candidate that is the cheapest so far.
static void Keep(HwContest* contest, float cost, HwBlock block,
                 const HwBase* const bases[2], int16_t values[2][kArea + 2]) {
  contest->cost = cost;
  block.spatial &= block.counts[0] || block.counts[1];
  contest->choice->block = block;
  for (int p = 0; p < contest->planes; ++p) {
    CopyBase(contest->site, bases[p], &contest->choice->bases[p]);
    memcpy(contest->choice->values[p], values[p],
           (block.counts[p] + 1) * sizeof(int16_t));
  }
}

static void JudgeChroma(HwContest* contest, const HwStart* start,
                        const HwCandidate* candidate) {
  HwWalk* walk = &contest->search->walk;
  const HwSite* site = contest->site;
  HwBlock block = candidate->block;
  int16_t values[2][kArea + 2];
  HwBasis* hybrid = &contest->search->hybrid;
  float cost = candidate->price +
               QuantiseChroma(contest, &block, 0, &start->spectra[0],
                              candidate->leading[0], values[0], hybrid);
  if (cost >= contest->cost) return;
  const HwBase* bases[2] = {&start->bases[0], &start->bases[1]};
  const HwSpectrum* spectrum = &start->spectra[1];
  if (block.link != kUnlinked) {
    HwBase* linked = &contest->search->linked;
    HwSpectrum* linked_spectrum = &contest->search->linked_spectrum;
    // Until now the source has stood in for U.
    HwReconstruct(walk, site, &block, 0, bases[0], values[0], hybrid);
    HwPredict(walk, site, &block, 1, &start->link, linked);
    HwAnalyse(contest, &block, 1, linked, linked_spectrum);
    HwGuess(contest, &block, linked, linked_spectrum, candidate->leading[1]);
    bases[1] = linked, spectrum = linked_spectrum;
  }
  cost += QuantiseChroma(contest, &block, 1, spectrum, candidate->leading[1],
                         values[1], hybrid);
  if (cost >= contest->cost) return;
  Keep(contest, cost, block, bases, values);
  if (HwIsTurned(walk->frame, site, &block, 0) ||
      HwIsTurned(walk->frame, site, &block, 1))
    CopyBasis(hybrid, &contest->choice->hybrid);
}

void HwJudge(HwContest* contest, const HwStart* start,
             const HwCandidate* candidate) {
  if (contest->planes == 2) {
    JudgeChroma(contest, start, candidate);
    return;
  }
  HwBlock block = candidate->block;
  int16_t values[2][kArea + 2];
  const float cost =
      candidate->price + Quantise(contest, &block, 0, &start->spectra[0],
                                  candidate->leading[0], values[0]);
  if (cost < contest->cost)
    Keep(contest, cost, block, (const HwBase* [2]){&start->bases[0]}, values);
}

void HwBegin(const HwContest* contest, const HwBlock* block, HwStart* start) {
  const HwSite* site = contest->site;
  const HwLossyEncoder* encoder = contest->search->encoder;
  if (block->link != kUnlinked)
    start->link = HwLearnLink(&encoder->frame, &site->area, block->link);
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
    HwPredict(&contest->search->walk, site, block, p, &start->link,
              &start->bases[p]);
    // A square's trained modes see it both ways.
    if (block->mode < kFlat && site->area.width == site->area.height)
      HwTransposeBoundary(&contest->search->walk, site, &start->bases[p]);
    HwAnalyse(contest, block, p, &start->bases[p], &start->spectra[p]);
  }
}
