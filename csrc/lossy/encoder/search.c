// Chooses a superblock's tree by rate-distortion cost, among the splits that
// the adviser finds likely.

#include <math.h>

#include "lossy/encoder/encoder.h"
#include "lossy/motion.h"

// Bits that widen the odds: for a drawing, where the adviser cannot see copies,
// and for the whole block, which is quick to try. Each halving narrows them.
static const float kDrawnOdds = 1.0f;
static const float kWholeOdds = 0.6f;
static const float kHalvingOdds = 0.8f;

HW_INLINE void Exchange(int saves, void* live, void* saved, size_t size) {
  // In pieces of a size that needs no call.
  for (size_t i = 0; i < size; i += 8) {
    memcpy((char*)(saves ? saved : live) + i, (char*)(saves ? live : saved) + i,
           8);
  }
}

HW_INLINE void Keep(int saves, HwSearch* search, const HwArea* area,
                    HwSnapshot* snapshot) {
  const HwFrame* frame = search->walk.frame;
  for (int p = 0; p < HwPlanesOf(area->group); ++p) {
    for (int y = 0; y < area->height; ++y) {
      Exchange(saves,
               HwSampleAt(frame->planes[area->group + p], area->x, area->y + y),
               snapshot->samples[p] + y * area->width,
               area->width * sizeof(int16_t));
    }
  }
  for (int y = 0; y < area->height; y += 4) {
    Exchange(saves, HwCellAt(frame, area->group, area->x, area->y + y),
             snapshot->cells + 2 * y, area->width / 4 * sizeof(HwCell));
  }
  for (int y = 0; HwIsMoving(frame) && area->group == kLuma && y < area->height;
       y += 4) {
    HwMotion *live = HwMotionAt(frame, area->x, area->y + y),
             *saved = snapshot->motions + 2 * y;
    memcpy(saves ? saved : live, saves ? live : saved,
           area->width / 4 * sizeof(HwMotion));
  }
  if (!search->walk.drawn) return;
  Exchange(saves, search->walk.vectors, snapshot->vectors,
           sizeof(snapshot->vectors));
  Exchange(saves, &search->coder.strand->recent, &snapshot->recent,
           sizeof(snapshot->recent));
}

static HwNode* AddNode(HwSearch* search, const HwSite* site,
                       const HwBlock* block, int split) {
  HwNode* node = (HwNode*)search->plan_end;
  const int values =
      split == kWhole ? block->counts[0] + block->counts[1] + 2 : 0;
  node->block = *block;
  node->split = split;
  node->shorts = sizeof(HwNode) / sizeof(int16_t) + values;
  node->level = site->level;
  memcpy(node->logits, site->inference.logits, sizeof(node->logits));
  search->plan_end += node->shorts;
  return node;
}

static void Commit(HwSearch* search, const HwSite* site, HwChoice* choice) {
  HwBlock* block = &choice->block;
  const HwNode* node = AddNode(search, site, block, kWhole);
  for (int p = 0; p < HwPlanesOf(site->area.group); ++p) {
    memcpy(HwValuesOf(node, p), choice->values[p],
           (block->counts[p] + 1) * sizeof(int16_t));
    int sum = 0;
    for (int i = 0; i < block->counts[p]; ++i) sum += abs(choice->values[p][i]);
    block->sums[p] = HwMin(sum, UINT16_MAX);
    HwReconstruct(&search->walk, site, block, p, &choice->bases[p],
                  choice->values[p], &choice->hybrid);
  }
  HwMarkCells(&search->walk, site, block);
  HwRemember(&search->coder.strand->recent, site->area.group, block);
}

static float SplitPrice(HwSearch* search, const HwSite* site, int split) {
  HwCodeSplit(kPrice, &search->coder, site, split);
  return HwTakePrice(search);
}

static float SearchNode(HwSearch* search, HwArea area, int level, int halvings,
                        float budget);

// Gives up once the cost has reached `budget`.
static float SearchParts(HwSearch* search, const HwSite* site, int split,
                         int halvings, float budget) {
  const int has_levels = HwPartsHaveLevels(search->walk.frame, &site->area);
  float cost = SplitPrice(search, site, split) +
               search->encoder->block_toll * (HwPartsOf(split) - 1);
  AddNode(search, site, &(HwBlock){0}, split);
  for (int part = 0; part < HwPartsOf(split) && cost < budget; ++part) {
    const HwArea area = HwPartOf(site->area, split, part);
    int level = site->level;
    if (has_levels) {
      level = HwChooseLevel(search, &area, site->level);
      HwCodeLevel(kPrice, &search->coder, 1, site->level, level);
      cost += HwTakePrice(search);
    }
    cost +=
        SearchNode(search, area, level,
                   split == kQuarters ? halvings : halvings + 1, budget - cost);
  }
  return cost;
}

// Lists the splits to try, the likeliest first. Returns their number.
static int ListSplits(const HwSearch* search, const HwSite* site,
                      const int16_t* advice, int halvings, int splits[kSplits],
                      int* tries_whole) {
  const HwEffort* effort = &search->encoder->effort;
  float prices[kSplits], least = INFINITY;
  HwPriceSplits(search->encoder, site, advice, prices);
  if (halvings >= effort->halvings ||
      !HwUses(search->encoder, HW_TOOL_RECTANGLES)) {
    // Quarters stand in for every way to split.
    if (HwMaySplit(search->walk.frame, &site->area, kQuarters)) {
      prices[kQuarters] = HwPricesOf(search->encoder, advice[kSplitNode])[1];
    }
    prices[kSideBySide] = prices[kStacked] = INFINITY;
  }
  if (halvings > 1) prices[kQuarters] = INFINITY;
  for (int split = 0; split < kSplits; ++split)
    least = fminf(least, prices[split]);
  const float limit =
      least + (site->is_moving ? effort->moving_odds : effort->split_odds) +
      kDrawnOdds * search->walk.drawn - kHalvingOdds * halvings;
  *tries_whole = prices[kWhole] <= limit + kWholeOdds || search->walk.drawn ||
                 site->is_moving;
  const float frozen = HwFrozenShare(search, &site->area);
  if (frozen == 1) return 0;
  if (frozen > 0 || (!HwUses(search->encoder, HW_TOOL_LARGE_BLOCKS) &&
                     site->area.width == HwSuperblockSide(search->walk.frame,
                                                          site->area.group))) {
    *tries_whole = 0;
    splits[0] = kQuarters;
    return 1;
  }
  int count = 0;
  for (int split = kQuarters; split < kSplits; ++split) {
    if (!(prices[split] <= fmaxf(limit, least))) continue;
    int at = count++;
    for (; at > 0 && prices[splits[at - 1]] > prices[split]; --at)
      splits[at] = splits[at - 1];
    splits[at] = split;
  }
  *tries_whole |= count == 0;
  return count;
}

// At the finest steps a large block's values may not fit, whatever the advice.
static int Saturates(const HwSite* site, const HwChoice* choice) {
  int largest = 0;
  for (int p = 0; p < HwPlanesOf(site->area.group); ++p) {
    for (int i = 0; i < choice->block.counts[p]; ++i)
      largest = HwMax(largest, abs(choice->values[p][i]));
  }
  return largest >= 2 * (kMaxLevel - 2);
}

// Codes the block in the cheapest way found, unless that costs `budget` or
// more.
static float SearchNode(HwSearch* search, HwArea area, int level, int halvings,
                        float budget) {
  HwWalk* walk = &search->walk;
  if (HwIsOutside(walk->frame, &area)) {
    AddNode(search, &(HwSite){.level = level}, &(HwBlock){0}, kWhole);
    HwFillOutside(walk, area, level);
    return 0;
  }
  HwSite site;
  const int size = HwLogOfSide(area.width * area.height / 16);
  HwChoice* choice = &search->nodes[size].choice;
  HwSnapshot* snapshot = &search->nodes[size].snapshot;
  HwInference advice;
  HwSurvey(walk, area, level, &site);
  HwGatherBoundaries(walk->frame, &site);
  if (!site.is_moving) HwAdvise(search, &site, &advice);
  int splits[kSplits], tries_whole;
  int count = ListSplits(search, &site,
                         (site.is_moving ? &site.inference : &advice)->logits,
                         halvings, splits, &tries_whole);
  const float whole =
      tries_whole
          ? SplitPrice(search, &site, kWhole) +
                (site.is_moving
                     ? HwChooseMotion(search, &site, choice)
                     : HwChooseMode(search, &site, &advice, INFINITY, choice))
          : INFINITY;
  if (whole < search->encoder->effort.least_split * (1 + site.is_moving))
    count = 0;
  if (count == 0 && site.family > 0 && Saturates(&site, choice)) {
    splits[count++] = HwMaySplit(walk->frame, &area, kQuarters)
                          ? kQuarters
                          : HwCrosswise(&site);
  }

  int16_t* const start = search->plan_end;
  const uint64_t decoded = walk->decoded[area.group];
  uint64_t decoded_after = 0;
  HwRecent recent;
  if (walk->drawn) recent = search->coder.strand->recent;
  float best = fminf(whole, budget);
  int winner = -1;
  for (int i = 0; i < count; ++i) {
    if (winner == i - 1 && i > 0) Keep(1, search, &area, snapshot);
    if (walk->drawn) search->coder.strand->recent = recent;
    walk->decoded[area.group] = decoded;
    int16_t* const rival = search->plan_end;
    const float cost = SearchParts(search, &site, splits[i], halvings, best);
    const ptrdiff_t length = search->plan_end - rival;
    search->plan_end = rival;
    if (cost >= best) continue;
    best = cost, winner = i, decoded_after = walk->decoded[area.group];
    memmove(start, rival, length * sizeof(int16_t));
    search->plan_end = start + length;
  }
  if (winner >= 0) {
    if (winner < count - 1) Keep(0, search, &area, snapshot);
    walk->decoded[area.group] = decoded_after;
    return best;
  }
  if (whole >= budget) return INFINITY;
  if (walk->drawn) search->coder.strand->recent = recent;
  walk->decoded[area.group] = decoded;
  Commit(search, &site, choice);
  return whole;
}

void HwSearchGroup(HwSearch* search, int group) {
  const HwLossyEncoder* encoder = search->encoder;
  const HwArea area = HwSuperblockArea(&search->walk, group);
  const int16_t* planes[2];
  for (int p = 0; p < HwPlanesOf(group); ++p)
    planes[p] = HwSampleAt(encoder->source.planes[group + p], area.x, area.y);
  encoder->kernels->sum_slopes(planes, HwPlanesOf(group),
                               encoder->source.planes[group].stride, area.width,
                               &search->slopes);
  const HwRecent recent = search->coder.strand->recent;
  search->plan_end = search->plan;
  memset(search->found, 0, sizeof(search->found));
  SearchNode(search, area, search->walk.level, 0, INFINITY);
  search->coder.strand->recent = recent;
}
