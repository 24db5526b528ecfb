// Decodes a picture, a row of superblocks to a task.

#include "lossy/decoder.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/threads.h"
#include "lossy/render.h"
#include "lossy/syntax.h"
#include "lossy/values.h"

typedef struct {
  HwStrand strand;
  HwRangeReader reader;
  char apart[kCacheLine];  // From the next thread's.
} Stream;

typedef struct {
  HwFrame* frame;
  const HwCanvas* canvas;
} Decoder;

// A copy of the coder that nothing else points to can stay in registers.
static __attribute__((noinline)) void ReadValues(HwCoder* coder,
                                                 const HwSite* site,
                                                 HwBlock* block, int plane,
                                                 int16_t* values) {
  const HwScan scan = HwScanOf(coder, site, block, plane);
  HwCoder own = {.reader = coder->reader};
  HwCodeValues(kRead, &own, &scan, block, plane, values, NULL, NULL);
  coder->reader = own.reader;
}

static __attribute__((noinline)) void DecodeBlock(HwCoder* coder, HwWalk* walk,
                                                  HwSite* site) {
  HwBlock block = {0};
  HwInferRest(walk, site);
  if (site->is_moving && !HwCodeMoved(kRead, coder, site, &block))
    HwSurveyAsStill(walk, site);
  if (!site->is_moving) HwCodeMode(kRead, coder, site, &block);
  if (block.mode != kMoved) HwGatherBoundaries(walk->frame, site);
  if (block.mode == kCopy && site->area.group == kLuma &&
      !HwCanCopy(walk, &site->area, block.pair)) {
    HwFail(walk->frame, HW_DAMAGED);
    block.mode = kFlat;
  }
  const HwFrame* frame = walk->frame;
  const int planes = HwPlanesOf(site->area.group);
  int16_t values[2][kArea + 2];
  for (int p = 0; p < planes; ++p) {
    if (HwCodeResidualFlags(kRead, coder, site, &block, p, 0))
      ReadValues(coder, site, &block, p, values[p]);
  }
  HwBase base;
  HwMatches matches;
  HwBasis basis;
  HwLink link;
  if (block.mode == kLearned) HwFindMatches(walk, site, &matches);
  if (block.link != kUnlinked)
    link = HwLearnLink(frame, &site->area, block.link);
  if (HwIsTurned(frame, site, &block, 0) || HwIsTurned(frame, site, &block, 1))
    HwLearnHybridBasis(walk, site, block.mode, &matches,
                       HwMax(block.counts[0], block.counts[1]), &basis);
  for (int p = 0; p < planes; ++p) {
    if (block.mode == kLearned) {
      HwPredictLearned(walk, site, &matches, &base);
    } else {
      HwPredict(walk, site, &block, p, &link, &base);
    }
    HwReconstruct(walk, site, &block, p, &base, values[p], &basis);
  }
  HwMarkCells(walk, site, &block);
}

static void DecodeTree(HwCoder* coder, HwWalk* walk, HwArea area, int level) {
  if (HwIsOutside(walk->frame, &area)) {
    HwFillOutside(walk, area, level);
    return;
  }
  HwSite site;
  HwSurvey(walk, area, level, &site);
  const int split = HwCodeSplit(kRead, coder, &site, kWhole);
  if (split == kWhole) {
    DecodeBlock(coder, walk, &site);
    return;
  }
  const int has_levels = HwPartsHaveLevels(walk->frame, &area);
  for (int part = 0; part < HwPartsOf(split); ++part) {
    DecodeTree(coder, walk, HwPartOf(area, split, part),
               has_levels ? HwCodeLevel(kRead, coder, 1, level, 0) : level);
  }
}

static void DecodeRow(void* context, int row, int worker) {
  (void)worker;
  const Decoder* decoder = context;
  HwFrame* frame = decoder->frame;
  Stream* stream = (Stream*)frame->streams + row % frame->parameters.strands;
  HwWalk walk = {.frame = frame, .row = row};
  HwCoder coder = {.walk = &walk, .strand = &stream->strand};
  for (int column = 0;
       column < frame->columns && HwEnterSuperblock(&walk, column); ++column) {
    if (row < frame->parameters.strands && column == 0 && !HwIsMoving(frame))
      HwStartStrand(frame->model, &stream->strand);
    coder.reader = stream->reader;
    HwCodeSuperblock(kRead, &coder, &walk, 0, 0);
    for (int group = 0; group < frame->groups; ++group) {
      if (group == kChroma) HwStartChroma(&walk);
      DecodeTree(&coder, &walk, HwSuperblockArea(&walk, group), walk.level);
    }
    stream->reader = coder.reader;
    if (HwIsDamaged(&coder.reader)) HwFail(frame, HW_DAMAGED);
    HwFinishSuperblock(&walk);
  }
  HwPublish(&frame->progress[row], frame->columns);
  if (HwFrameStatus(frame) != HW_OK) return;
  HwChecksumRow(frame, row);
  if (decoder->canvas && !HwRenderRow(frame, row, decoder->canvas))
    HwFail(frame, HW_OUT_OF_MEMORY);
}

HwStatus HwDecodeFrame(HwFrame* frame, const uint8_t* data, size_t size,
                       const HwCanvas* canvas) {
  HwSpan rest = {data, size};
  HwCoder coder = {0};
  if (!HwTakeStream(&rest, 0, &coder.reader)) return HW_DAMAGED;
  HwCodeParameters(kRead, &coder, frame);
  if (HwIsDamaged(&coder.reader)) return HW_DAMAGED;
  HwApplyParameters(frame);
  HwPrepareFilters(frame);
  const int strands = frame->parameters.strands;
  if (!frame->streams)
    frame->streams = HwAllocateAligned(strands * sizeof(Stream));
  Stream* streams = frame->streams;
  if (!streams) return HW_OUT_OF_MEMORY;
  for (int strand = 0; strand < strands; ++strand) {
    if (!HwTakeStream(&rest, strand == strands - 1, &streams[strand].reader))
      return HW_DAMAGED;
  }
  HwRunTasks(frame->job, frame->rows, DecodeRow, &(Decoder){frame, canvas});
  return HwFrameStatus(frame);
}

HwStatus HwDecodeLossy(const HwJob* job, const uint8_t* data, size_t size,
                       const HwCanvas* canvas, uint32_t* checksum) {
  HwFrame frame;
  HwStatus status = HwOpenFrame(job, 0, &frame);
  if (status == HW_OK) status = HwDecodeFrame(&frame, data, size, canvas);
  if (status == HW_OK) *checksum = HwFrameChecksum(&frame);
  HwCloseFrame(&frame);
  return status;
}
