// Chooses luma's block sizes and modes by rate-distortion cost, in three
// rounds: modes are priced, the cheaper ones transformed, and the best of those
// quantised.

#include <math.h>

#include "legacy/encoder/candidates.h"

// HwModePrice for all trained modes at once, visiting each node once. Mode m's
// price is prices[count + m].
static void PriceTrainedModes(const HwGraphEncoder* encoder, const HwSite* site,
                              float prices[2 * kFlat]) {
  const HwGraphTile* tile = &encoder->tile;
  prices[1] =
      encoder
          ->bit_prices[HwNodeProbability(tile, &site->context, kExactNode)][0];
  if (tile->learns) {
    prices[1] += encoder->bit_prices[HwNodeProbability(tile, &site->context,
                                                       kLearnedNode)][0];
  }
  for (int at = 1; at < HwTrainedModes(site->kind); ++at) {
    const float* bits = encoder->bit_prices[HwNodeProbability(
        tile, &site->context, kTrainedTree + at - 1)];
    prices[2 * at] = prices[at] + bits[0];
    prices[2 * at + 1] = prices[at] + bits[1];
  }
}

static int ListModes(HwGraphEncoder* encoder, const HwSite* site,
                     HwCandidate* candidates) {
  const int trained = HwTrainedModes(site->kind);
  float prices[2 * kFlat];
  PriceTrainedModes(encoder, site, prices);
  const int wanted = encoder->effort.modes[site->kind];
  int count = 0;
  for (int mode = 0; mode < trained; ++mode) {
    const float price = prices[trained + mode];
    int cheaper = 0;
    for (int i = 0; wanted < trained && i < trained; i += 16) {
      for (int j = 0; j < 16; ++j) cheaper += prices[trained + i + j] < price;
    }
    if (cheaper < wanted) {
      candidates[count++] = (HwCandidate){.mode = mode, .mode_price = price};
    }
  }
  const int priced = count;
  if (encoder->synthetic && HwUses(encoder, HW_TOOL_EXACT_MODES)) {
    for (int mode = kFlat; mode < kCopy; ++mode) {
      candidates[count++] = (HwCandidate){.mode = mode};
    }
  }
  if (encoder->synthetic && HwUses(encoder, HW_TOOL_COPIES)) {
    HwVector vectors[kMaxCopies];
    const int found = HwLegacyFindCopies(encoder, site, vectors);
    for (int i = 0; i < found; ++i) {
      candidates[count++] = (HwCandidate){.mode = kCopy, .vector = vectors[i]};
    }
  }
  if (encoder->tile.learns && encoder->effort.learned &&
      HwUses(encoder, HW_TOOL_LEARNED_LUMA)) {
    candidates[count++] = (HwCandidate){.mode = kLearned};
  }
  for (int i = priced; i < count; ++i) {
    candidates[i].mode_price = HwModePrice(encoder, site, &candidates[i]);
  }
  return count;
}

static void FindFinalists(HwGraphEncoder* encoder, const HwSite* site,
                          HwShortlist* list) {
  const int pixels = HwArea(site->kind);
  HW_ALIGNED int16_t source[kMaxPixels];
  HwLoadSource(encoder, site, source);
  HwCandidate candidates[kMaxCandidates];
  const int count = ListModes(encoder, site, candidates);
  HwStartShortlist(list, encoder->effort.finalists[site->kind]);
  for (int i = 0; i < count; ++i) {
    HwCandidate* candidate = &candidates[i];
    int16_t* prediction = encoder->scratch + 3 * i * pixels;
    int16_t *residual = prediction + pixels, *coefficients = residual + pixels;
    HwLegacyPredict(&encoder->tile, site, candidate->mode, candidate->vector,
                    prediction);
    HwSubtract(source, prediction, pixels, residual);
    HwTransformResidual(encoder, site->kind, candidate->mode, residual,
                        coefficients);
    candidate->prediction = prediction;
    candidate->coefficients = coefficients;
    candidate->guess = candidate->mode_price +
                       HwLegacyEstimate(encoder, site, 0, coefficients);
    HwNominate(list, candidate);
    if (HwIsExact(candidate->mode) && HwUses(encoder, HW_TOOL_SPATIAL)) {
      candidate->spatial = 1;
      candidate->coefficients = residual;
      candidate->guess =
          candidate->mode_price + HwLegacyEstimate(encoder, site, 1, residual);
      HwNominate(list, candidate);
    }
  }
}

// Learning a transform is slow and changes the cost little, so the learned mode
// competes in the model's basis, and is quantised again in the hybrid one only
// if it would win and the two differ where it has values.
static float QuantiseLearned(HwGraphEncoder* encoder, const HwSite* site,
                             const int16_t* coefficients, HwBlock* block) {
  HW_ALIGNED int16_t turned[kMaxPixels];
  memcpy(turned, coefficients, HwArea(site->kind) * sizeof(*turned));
  encoder->tile.kernels->shared->product(
      HwLegacyLearnedRotation(&encoder->tile, site->kind)->forward,
      coefficients, 16, 16, kBasisBits, turned);
  return HwLegacyQuantise(encoder, site, turned, block);
}

// Fills in the choice for its site, and returns its cost.
static float ChooseMode(HwGraphEncoder* encoder, HwChoice* choice) {
  const HwSite* site = &choice->site;
  HwShortlist finalists;
  FindFinalists(encoder, site, &finalists);
  float best = INFINITY;
  for (int rank = 0; HwHasChance(&finalists, rank); ++rank) {
    const HwCandidate* candidate = &finalists.candidates[rank];
    HwBlock block;
    HwDescribe(candidate, &block);
    float cost =
        candidate->mode_price +
        HwLegacyQuantise(encoder, site, candidate->coefficients, &block);
    if (cost < best && block.mode == kLearned &&
        block.count > encoder->tile.job->header.K) {
      cost = candidate->mode_price +
             QuantiseLearned(encoder, site, candidate->coefficients, &block);
    }
    if (cost < best) {
      best = cost;
      HwKeepBlock(&block, &choice->block);
      memcpy(choice->prediction, candidate->prediction,
             HwArea(site->kind) * sizeof(int16_t));
    }
  }
  return best;
}

static float SplitPrice(HwGraphEncoder* encoder, const HwSite* site,
                        int split) {
  HwCodeSplit(kPrice, &encoder->coder, site, split);
  return HwTakePrice(encoder);
}

static float SearchNode(HwGraphEncoder* encoder, int node, int kind, int x,
                        int y) {
  HwGraphTile* tile = &encoder->tile;
  HwChoice* choice = &encoder->luma[node];
  HwLegacySurveyLuma(tile, kind, x, y, &choice->site);
  float whole = ChooseMode(encoder, choice);
  if (kind != kLuma4) {
    whole += SplitPrice(encoder, &choice->site, 0);
    encoder->split[node] = 0;
    if (whole > encoder->effort.least_split[kind]) {
      const HwRecentVectors recent = tile->recent;
      const int half = HwSide(kind) / 2;
      float parts = SplitPrice(encoder, &choice->site, 1);
      for (int i = 0; i < 4 && parts < whole; ++i) {
        parts += SearchNode(encoder, 4 * node + 1 + i, kind - 1,
                            x + i % 2 * half, y + i / 2 * half);
      }
      encoder->split[node] = parts < whole;
      if (parts < whole) return parts;
      tile->recent = recent;
    }
  }
  if (choice->block.mode == kCopy) {
    HwRemember(&tile->recent, choice->block.vector);
  }
  HwLegacyReconstruct(tile, &choice->site, &choice->block, choice->prediction);
  return whole;
}

void HwLegacySearchLuma(HwGraphEncoder* encoder) {
  SearchNode(encoder, 0, kLuma16, 16 * encoder->tile.mb_x,
             16 * encoder->tile.mb_y);
}
