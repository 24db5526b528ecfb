// Writes a plan.

#include "lossy/encoder/encoder.h"

static void WriteBlock(HwSearch* search, HwSite* site, const HwNode* node) {
  HwCoder* coder = &search->coder;
  HwTrainingLog* log = search->encoder->log;
  HwBlock block = node->block;
  if (site->is_moving)
    site->is_moving = HwCodeMoved(kWrite, coder, site, &block);
  if (!site->is_moving) HwCodeMode(kWrite, coder, site, &block);
  for (int p = 0; p < HwPlanesOf(site->area.group); ++p) {
    if (!HwCodeResidualFlags(kWrite, coder, site, &block, p,
                             block.counts[p] > 0))
      continue;
    const HwScan scan = HwScanOf(coder, site, &block, p);
    HwCodeValues(kWrite, coder, &scan, &block, p, HwValuesOf(node, p),
                 log ? HwLogValue : NULL, log);
  }
}

static const HwNode* Next(const HwNode* node) {
  return (const HwNode*)((const int16_t*)node + node->shorts);
}

// Returns the node after the tree.
static const HwNode* WriteTree(HwSearch* search, HwArea area,
                               const HwNode* node) {
  HwWalk* walk = &search->walk;
  if (HwIsOutside(walk->frame, &area)) {
    HwMarkDecoded(walk, &area);
    return Next(node);
  }
  HwSite site;
  HwPlaceSite(area, node->level, HwIsMoving(walk->frame), &site);
  memcpy(site.inference.logits, node->logits, sizeof(node->logits));
  memset(search->coder.nodes, 0, sizeof(search->coder.nodes));
  const int split = HwCodeSplit(kWrite, &search->coder, &site, node->split);
  if (split == kWhole) WriteBlock(search, &site, node);
  if (search->encoder->log) HwLogSite(search, &site, node);
  node = Next(node);
  if (split == kWhole) {
    HwMarkDecoded(walk, &area);
    return node;
  }
  for (int part = 0; part < HwPartsOf(split); ++part) {
    if (HwPartsHaveLevels(walk->frame, &area))
      HwCodeLevel(kWrite, &search->coder, 1, site.level, node->level);
    node = WriteTree(search, HwPartOf(area, split, part), node);
  }
  return node;
}

void HwWriteGroup(HwSearch* search, int group) {
  search->walk.decoded[group] = 0;
  WriteTree(search, HwSuperblockArea(&search->walk, group),
            (const HwNode*)search->plan);
}
