// Encodes one tile of the graph profile: decides each macroblock, then writes
// it.

#include "legacy/encoder/encoder.h"

#include <math.h>

#include "file/checksum.h"
#include "legacy/graph.h"

// How often the level prices catch up with the adapting probabilities.
enum { kRefreshMacroblocks = 256 };

static void WriteMode(HwGraphEncoder* encoder, HwChoice* choice) {
  HwCodeMode(kWrite, &encoder->coder, &choice->site, &choice->block);
}

static void WriteResidual(HwGraphEncoder* encoder, HwChoice* choice) {
  HwCodeResidual(kWrite, &encoder->coder, &choice->site, &choice->block);
  if (encoder->coder.log) {
    int16_t source[kMaxPixels], residual[kMaxPixels];
    HwLoadSource(encoder, &choice->site, source);
    HwSubtract(source, choice->prediction, HwArea(choice->site.kind), residual);
    HwLegacyLogBlock(encoder->coder.log, &choice->site, &choice->block,
                     residual);
  }
}

static void WriteLuma(HwGraphEncoder* encoder, int node) {
  HwChoice* choice = &encoder->luma[node];
  if (choice->site.kind != kLuma4 &&
      HwCodeSplit(kWrite, &encoder->coder, &choice->site,
                  encoder->split[node])) {
    for (int i = 1; i <= 4; ++i) WriteLuma(encoder, 4 * node + i);
  } else {
    WriteMode(encoder, choice);
    WriteResidual(encoder, choice);
  }
}

static void EncodeMacroblock(HwGraphEncoder* encoder, int mb_x, int mb_y) {
  HwGraphTile* tile = &encoder->tile;
  HwLegacyStartMacroblock(tile, mb_x, mb_y);
  HwLegacyChooseQuantiser(encoder);
  HwCodeStepLevel(kWrite, &encoder->coder, tile->macroblock->step_level);
  const HwRecentVectors recent = tile->recent;
  HwLegacySearchLuma(encoder);
  tile->recent = recent;
  WriteLuma(encoder, 0);
  if (tile->has_chroma) {
    HwLegacySearchChroma(encoder);
    WriteMode(encoder, &encoder->chroma[0]);
    for (int c = 0; c < 2; ++c) WriteResidual(encoder, &encoder->chroma[c]);
  }
  if (encoder->synthetic) HwLegacyIndexCopies(encoder);
  HwLegacyFinishMacroblock(tile);
}

static void PrepareTables(HwGraphEncoder* encoder) {
  for (int p = 0; p < 256; ++p) {
    const float zero = (p + 0.75f) / 256.5f;  // The coder cannot reach 0 or 1.
    encoder->bit_prices[p][0] = -log2f(zero);
    encoder->bit_prices[p][1] = -log2f(1 - zero);
  }
  HwLegacyPrepareEstimates(encoder);
}

static HwStatus EncodeMacroblocks(HwGraphEncoder* encoder, HwBytes* coded,
                                  uint32_t* checksum) {
  HwGraphTile* tile = &encoder->tile;
  VP8BitWriter* writer = &encoder->coder.writer;
  VP8BitWriterInit(writer, 0);
  PrepareTables(encoder);
  HwLegacyChooseBaseSteps(tile);
  HwCodeBaseSteps(kWrite, &encoder->coder);
  const int columns = tile->frame.mb_columns;
  for (int n = 0; n < columns * tile->frame.mb_rows && tile->status == HW_OK;
       ++n) {
    if (n % kRefreshMacroblocks == 0) HwLegacyRefreshLevelPrices(encoder);
    EncodeMacroblock(encoder, n % columns, n / columns);
  }
  if (encoder->coder.log)
    HwLegacyLogSource(encoder->coder.log, encoder->source);
  coded->data = VP8BitWriterFinish(writer);
  coded->size = VP8BitWriterSize(writer);
  *checksum = HwFinishChecksum(tile->checksum);
  return writer->error_ ? HW_OUT_OF_MEMORY : tile->status;
}

HwStatus HwLegacyEncodeTile(const HwJob* job, const HwEncoderSettings* settings,
                            int tile, HwLegacySource* source, HwBytes* coded,
                            uint32_t* checksum) {
  HwGraphEncoder* encoder =
      aligned_alloc(_Alignof(HwGraphEncoder), sizeof(*encoder));
  HwLegacyFrame* frame = HwLegacyNewFrame(source->width, source->height);
  HwStatus status = HW_OUT_OF_MEMORY;
  if (encoder && frame) {
    memset(encoder, 0, sizeof(*encoder));
    encoder->coder = (HwCoder){.tile = &encoder->tile,
                               .log = settings->legacy_log,
                               .prices = encoder->bit_prices};
    encoder->source = source;
    encoder->effort = HwLegacyEffortOf(job->header.method);
    encoder->disabled = settings->disabled_tools;
    status = HwLegacyOpenTile(job, tile, frame, 0, &encoder->tile);
    if (status == HW_OK) status = EncodeMacroblocks(encoder, coded, checksum);
    HwLegacyCloseTile(&encoder->tile);
    for (int i = 0; i < 2; ++i) free(encoder->copies.places[i]);
  }
  HwLegacyFreeFrame(frame);
  free(encoder);
  return status;
}
