// Decodes one tile of the graph profile.

#include "base/checksum.h"
#include "legacy/legacy.h"
#include "legacy/syntax.h"

static void ReadMode(HwCoder* coder, const HwSite* site, HwBlock* block) {
  memset(block, 0, offsetof(HwBlock, values));
  HwReadMode(coder, site, block);
}

static void ReadResidual(HwCoder* coder, const HwSite* site, HwBlock* block) {
  block->count = block->spatial = 0;
  if (HwReadResidualFlags(coder, site, block)) HwReadValues(coder, site, block);
}

static void DecodeLuma(HwCoder* coder, int kind, int x, int y) {
  HwGraphTile* tile = coder->tile;
  HwSite site;
  HwLegacySurveyLuma(tile, kind, x, y, &site);
  if (kind != kLuma4 && HwReadSplit(coder, &site)) {
    const int half = HwSide(kind) / 2;
    for (int i = 0; i < 4; ++i) {
      DecodeLuma(coder, kind - 1, x + i % 2 * half, y + i / 2 * half);
    }
    return;
  }
  HwBlock block;
  ReadMode(coder, &site, &block);
  if (block.mode == kCopy &&
      !HwLegacyCanCopy(tile, x, y, HwSide(kind), block.vector)) {
    tile->status = HW_DAMAGED;
    block.mode = kFlat;
  }
  HW_ALIGNED int16_t prediction[kMaxPixels];
  HwLegacyPredict(tile, &site, block.mode, block.vector, prediction);
  ReadResidual(coder, &site, &block);
  HwLegacyReconstruct(tile, &site, &block, prediction);
}

static void DecodeChroma(HwCoder* coder) {
  HwGraphTile* tile = coder->tile;
  HwSite site;
  HwBlock block;
  HwLink link = {{0}, 0};
  HW_ALIGNED int16_t predictions[2][64], luma_surprise[64];
  if (tile->learns) HwLegacyUpdateGuide(tile);
  HwLegacySurveyChroma(tile, 1, &site);
  ReadMode(coder, &site, &block);
  if (block.link != kUnlinked) {
    link = HwLegacyLearnLink(tile, block.link);
    HwLegacyLumaSurprise(tile, block.mode, luma_surprise);
  }
  for (int c = 0; c < 2; ++c) {
    if (c == 1) HwLegacySurveyChroma(tile, 2, &site);
    HwLegacyPredict(tile, &site, block.mode, block.vector, predictions[c]);
    if (block.link != kUnlinked) {
      HwLegacyFollowEdge(link.luma_to[c], luma_surprise, predictions[c]);
      if (c == 1) HwLegacyFollowU(tile, &link, predictions[0], predictions[1]);
    }
    ReadResidual(coder, &site, &block);
    HwLegacyReconstruct(tile, &site, &block, predictions[c]);
  }
}

static void DecodeMacroblocks(HwCoder* coder) {
  HwGraphTile* tile = coder->tile;
  for (int mb_y = 0; mb_y < tile->frame.mb_rows; ++mb_y) {
    for (int mb_x = 0; mb_x < tile->frame.mb_columns; ++mb_x) {
      HwLegacyStartMacroblock(tile, mb_x, mb_y);
      HwLegacySetStepLevel(tile, HwReadStepLevel(coder));
      DecodeLuma(coder, kLuma16, 16 * mb_x, 16 * mb_y);
      if (tile->has_chroma) DecodeChroma(coder);
      HwLegacyFinishMacroblock(tile);
      if (coder->reader.eof_) tile->status = HW_DAMAGED;
      if (tile->status != HW_OK) return;
    }
  }
}

HwStatus HwLegacyDecodeTile(const HwJob* job, int index, const uint8_t* data,
                            size_t size, HwLegacyFrame* frame,
                            uint32_t* checksum) {
  // No encoder starts with 255, which would put the coder outside its range.
  if (size == 0 || data[0] == 255) return HW_DAMAGED;
  HwGraphTile tile;
  HwStatus status = HwLegacyOpenTile(job, index, frame, &tile);
  if (status == HW_OK) {
    HwCoder coder = {.tile = &tile};
    VP8InitBitReader(&coder.reader, data, size);
    HwReadBaseSteps(&coder);
    DecodeMacroblocks(&coder);
    *checksum = HwFinishChecksum(tile.checksum);
    status = tile.status;
  }
  HwLegacyCloseTile(&tile);
  return status;
}
