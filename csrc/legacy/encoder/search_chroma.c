// Chooses the mode and the link that U and V share, by rate-distortion cost.

#include <math.h>

#include "legacy/encoder/candidates.h"

// What the search has worked out for the macroblock.
typedef struct {
  HwSite sites[2];
  HwLink links[kLinks];
  HW_ALIGNED int16_t sources[2][64];
  // By mode.
  HW_ALIGNED int16_t unlinked[kLearned][2][64];
  HW_ALIGNED int16_t luma_surprises[kLearned][64];
} Search;

// All of plane c's prediction but what V learns from U.
static void Predict(const Search* search, const HwCandidate* candidate, int c,
                    int16_t* prediction) {
  memcpy(prediction, search->unlinked[candidate->mode][c],
         64 * sizeof(*prediction));
  if (candidate->link != kUnlinked) {
    HwLegacyFollowEdge(search->links[candidate->link].luma_to[c],
                       search->luma_surprises[candidate->mode], prediction);
  }
}

static float Guess(const HwGraphEncoder* encoder, const Search* search,
                   const HwCandidate* candidate) {
  float guess = candidate->mode_price;
  for (int c = 0; c < 2; ++c) {
    HW_ALIGNED int16_t prediction[64], residual[64], coefficients[64];
    Predict(search, candidate, c, prediction);
    HwSubtract(search->sources[c], prediction, 64, residual);
    HwTransformResidual(encoder, kChroma, candidate->mode, residual,
                        coefficients);
    guess += HwLegacyEstimate(encoder, &search->sites[c], 0, coefficients);
  }
  return guess;
}

static float QuantisePlane(HwGraphEncoder* encoder, const int16_t* source,
                           HwChoice* choice) {
  HW_ALIGNED int16_t residual[64], coefficients[64];
  HwBlock* block = &choice->block;
  HwSubtract(source, choice->prediction, 64, residual);
  HwTransformResidual(encoder, kChroma, block->mode, residual, coefficients);
  const float cost =
      HwLegacyQuantise(encoder, &choice->site, coefficients, block);
  if (!HwIsExact(block->mode) || block->count == 0 ||
      !HwUses(encoder, HW_TOOL_SPATIAL)) {
    return cost;
  }
  HwBlock spatial = {.mode = block->mode, .link = block->link, .spatial = 1};
  const float spatial_cost =
      HwLegacyQuantise(encoder, &choice->site, residual, &spatial);
  if (spatial_cost >= cost) return cost;
  HwKeepBlock(&spatial, block);
  return spatial_cost;
}

static float Quantise(HwGraphEncoder* encoder, const Search* search,
                      const HwCandidate* candidate, HwChoice choices[2]) {
  HwGraphTile* tile = &encoder->tile;
  HwChoice *u = &choices[0], *v = &choices[1];
  for (int c = 0; c < 2; ++c) {
    HwDescribe(candidate, &choices[c].block);
    Predict(search, candidate, c, choices[c].prediction);
  }
  u->site = search->sites[0];
  const float u_cost = QuantisePlane(encoder, search->sources[0], u);
  HwLegacyReconstruct(tile, &u->site, &u->block, u->prediction);
  HwLegacySurveyChroma(tile, 2, &v->site);
  if (candidate->link != kUnlinked) {
    HwLegacyFollowU(tile, &search->links[candidate->link], u->prediction,
                    v->prediction);
  }
  return candidate->mode_price + u_cost +
         QuantisePlane(encoder, search->sources[1], v);
}

static void Consider(HwGraphEncoder* encoder, const Search* search, int mode,
                     int link, HwShortlist* list) {
  HwCandidate candidate = {.mode = mode,
                           .link = mode == kCopy ? kUnlinked : link};
  candidate.mode_price = HwModePrice(encoder, &search->sites[0], &candidate);
  candidate.guess = Guess(encoder, search, &candidate);
  HwNominate(list, &candidate);
}

// The cheaper trained modes, cheapest first, and then any exact ones.
static void ListModes(HwGraphEncoder* encoder, const HwSite* site,
                      HwShortlist* modes) {
  HwStartShortlist(modes, encoder->effort.modes[kChroma]);
  for (int mode = 0; mode < kTrainedChroma; ++mode) {
    HwCandidate candidate = {.mode = mode};
    candidate.guess = HwModePrice(encoder, site, &candidate);
    HwNominate(modes, &candidate);
  }
  for (int mode = kFlat; encoder->synthetic && mode <= kCopy; ++mode) {
    if (HwUses(encoder, mode == kCopy ? HW_TOOL_COPIES : HW_TOOL_EXACT_MODES)) {
      modes->candidates[modes->count++].mode = mode;
    }
  }
}

static void PrepareMode(HwGraphTile* tile, int mode, int linked,
                        Search* search) {
  for (int c = 0; c < 2; ++c) {
    HwLegacyPredict(tile, &search->sites[c], mode, (HwVector){0, 0},
                    search->unlinked[mode][c]);
  }
  if (linked && mode != kCopy) {
    HwLegacyLumaSurprise(tile, mode, search->luma_surprises[mode]);
  }
}

// Tries every link with the cheapest mode, and the better links with the rest.
static void FindFinalists(HwGraphEncoder* encoder, Search* search,
                          HwShortlist* list) {
  HwGraphTile* tile = &encoder->tile;
  const int linked = tile->learns && HwUses(encoder, HW_TOOL_LINKS);
  HwShortlist modes, links;
  ListModes(encoder, &search->sites[0], &modes);
  PrepareMode(tile, modes.candidates[0].mode, linked, search);
  HwStartShortlist(&links, linked ? kLinks : 1);
  for (int link = 0; link < links.capacity; ++link) {
    if (link != kUnlinked) search->links[link] = HwLegacyLearnLink(tile, link);
    Consider(encoder, search, modes.candidates[0].mode, link, &links);
  }
  HwStartShortlist(list, encoder->effort.finalists[kChroma]);
  for (int i = 0; i < links.count; ++i) HwNominate(list, &links.candidates[i]);
  for (int rank = 1; rank < modes.count; ++rank) {
    const int mode = modes.candidates[rank].mode;
    const int tries =
        mode == kCopy ? 1 : HwMin(links.count, encoder->effort.links);
    PrepareMode(tile, mode, linked, search);
    for (int i = 0; i < tries; ++i) {
      Consider(encoder, search, mode, links.candidates[i].link, list);
    }
  }
}

void HwLegacySearchChroma(HwGraphEncoder* encoder) {
  HwGraphTile* tile = &encoder->tile;
  Search search;
  for (int c = 0; c < 2; ++c) {
    HwLegacySurveyChroma(tile, 1 + c, &search.sites[c]);
    HwLoadSource(encoder, &search.sites[c], search.sources[c]);
  }
  if (tile->learns) HwLegacyUpdateGuide(tile);
  HwShortlist finalists;
  FindFinalists(encoder, &search, &finalists);
  float best = INFINITY;
  for (int rank = 0; HwHasChance(&finalists, rank); ++rank) {
    HwChoice choices[2];
    const float cost =
        Quantise(encoder, &search, &finalists.candidates[rank], choices);
    if (cost < best) {
      best = cost;
      memcpy(encoder->chroma, choices, sizeof(choices));
    }
  }
  for (HwChoice* choice = encoder->chroma; choice < encoder->chroma + 2;
       ++choice) {
    HwLegacyReconstruct(tile, &choice->site, &choice->block,
                        choice->prediction);
  }
}
