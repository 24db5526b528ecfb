// Encodes a picture, a row of superblocks to a task: decides each superblock,
// and then writes it.

#include "lossy/encoder/encoder.h"

#include "base/encoder/range.h"
#include "base/memory.h"
#include "base/threads.h"
#include "lossy/motion.h"

// How often a strand's prices catch up with its adapting probabilities.
enum { kRefreshColumns = 64 };

typedef struct {
  HwStrand strand;
  HwRangeWriter writer;
  HwBandPrices prices[kSets][kBands];
  char apart[kCacheLine];  // From the next thread's.
} HwStream;

static void Put(HwRangeWriter* writer, int start, int end) {
  HwWriteShare(writer, start, end, kCodeBits);
}

static void EncodeSuperblock(HwSearch* search) {
  HwLossyEncoder* encoder = search->encoder;
  HwWalk* walk = &search->walk;
  const HwArea area = HwSuperblockArea(walk, kLuma);
  const int drawn = HwUses(encoder, HW_TOOL_EXACT_MODES) &&
                    HwLooksDrawn(&encoder->source, area.x, area.y);
  HwWeighSuperblock(search);
  HwCodeSuperblock(kWrite, &search->coder, walk, drawn,
                   HwChooseLevel(search, &area, HwExpectedLevel(walk)));
  if (drawn && encoder->copies.bits) HwIndexCopies(search);
  for (int group = 0; group < encoder->frame.groups; ++group) {
    if (group == kChroma) HwStartChroma(walk);
    HwSearchGroup(search, group);
    HwWriteGroup(search, group);
  }
}

static void EncodeRow(void* context, int row, int worker) {
  HwLossyEncoder* encoder = context;
  HwFrame* frame = &encoder->frame;
  HwStream* stream =
      (HwStream*)frame->streams + row % frame->parameters.strands;
  HwSearch* search = &encoder->searches[worker];
  search->encoder = encoder;
  search->prices = stream->prices;
  search->walk = (HwWalk){.frame = frame, .row = row};
  search->coder = (HwCoder){.walk = &search->walk,
                            .strand = &stream->strand,
                            .put = Put,
                            .writer = &stream->writer,
                            .prices = encoder->bit_prices};
  if (row < frame->parameters.strands && !HwIsMoving(frame))
    HwStartStrand(frame->model, &stream->strand);
  // Unless the effort saves that time, they also catch up at each row.
  const int since_prices =
      encoder->effort.prices_each_row
          ? 0
          : row / frame->parameters.strands * frame->columns;
  for (int column = 0;
       column < frame->columns && HwEnterSuperblock(&search->walk, column);
       ++column) {
    if ((since_prices + column) % kRefreshColumns == 0)
      HwRefreshLevelPrices(search);
    EncodeSuperblock(search);
    HwFinishSuperblock(&search->walk);
  }
  HwPublish(&frame->progress[row], frame->columns);
  if (HwFrameStatus(frame) == HW_OK) HwChecksumRow(frame, row);
}

// The parameters' stream, and then each strand's, whose memory it frees.
static HwStatus JoinStreams(HwLossyEncoder* encoder, HwBuffer* out) {
  HwParameters* parameters = &encoder->frame.parameters;
  HwRangeWriter writer = {.range = HW_FULL_RANGE};
  HwCodeParameters(kWrite, &(HwCoder){.put = Put, .writer = &writer},
                   &encoder->frame);
  HwAppendStream(out, 0, &writer);
  for (int i = 0; i < parameters->strands; ++i)
    HwAppendStream(out, i == parameters->strands - 1,
                   &((HwStream*)encoder->frame.streams)[i].writer);
  return out->failed ? HW_OUT_OF_MEMORY : HW_OK;
}

static HwStatus EncodeStreams(HwLossyEncoder* encoder, HwBuffer* out) {
  HwFrame* frame = &encoder->frame;
  HwRunTasks(frame->job, frame->rows, EncodeRow, encoder);
  HwStatus status = HwFrameStatus(frame);
  if (status == HW_OK && HwIsMoving(frame)) HwUnsettleEdges(frame);
  if (status == HW_OK && encoder->log) status = HwLogPlanes(encoder);
  if (status == HW_OK) status = HwFitOutput(encoder);
  if (status == HW_OK && frame->job->header.flags & HW_FLAG_GRAIN &&
      !HwIsMoving(frame))
    status = HwMeasureGrain(encoder);
  return status == HW_OK ? JoinStreams(encoder, out) : status;
}

static void Prepare(HwLossyEncoder* encoder) {
  HwFrame* frame = &encoder->frame;
  const int is_first = !HwIsMoving(frame);
  // Of a clip, training wants the moving pictures alone.
  encoder->log = is_first && encoder->shot ? NULL : encoder->settings->log;
  if (is_first) HwChooseParameters(encoder);
  if (encoder->shot) HwChooseShotParameters(encoder);
  HwApplyParameters(frame);
  if (!is_first) return;
  HwPreparePrices(encoder);
  frame->streams =
      HwAllocateAligned(frame->parameters.strands * sizeof(HwStream));
}

HwStatus HwEncodePicture(HwLossyEncoder* encoder, HwBytes* out) {
  *out = (HwBytes){0};
  Prepare(encoder);
  HwStream* streams = encoder->frame.streams;
  if (!streams) return HW_OUT_OF_MEMORY;
  const int strands = encoder->frame.parameters.strands;
  for (int i = 0; i < strands; ++i)
    streams[i].writer = (HwRangeWriter){.range = HW_FULL_RANGE};
  encoder->copies = (HwCopyIndex){0};
  HwBuffer joined = {0};
  HwStatus status = strands == 1 ? HwOpenCopyIndex(encoder) : HW_OK;
  if (status == HW_OK) status = EncodeStreams(encoder, &joined);
  for (int i = 0; i < 2; ++i) free(encoder->copies.places[i]);
  for (int i = 0; i < strands; ++i) free(streams[i].writer.buffer.bytes.data);
  if (status == HW_OK) {
    *out = joined.bytes;
  } else {
    free(joined.bytes.data);
  }
  return status;
}

HwLossyEncoder* HwNewLossyEncoder(const HwJob* job,
                                  const HwLossySettings* settings,
                                  int is_clip) {
  HwLossyEncoder* encoder = HwAllocateAligned(sizeof(*encoder));
  if (!encoder) return NULL;
  encoder->settings = settings;
  encoder->shot = NULL;
  encoder->kernels = HwSearchKernelsOf(job);
  encoder->effort = HwEffortOf(job->header.method);
  const HwStatus status = HwOpenFrame(job, is_clip, &encoder->frame);
  encoder->searches = HwAllocateAligned(
      HwWorkerCount(job, encoder->frame.rows) * sizeof(HwSearch));
  if (status == HW_OK && encoder->searches) return encoder;
  HwFreeLossyEncoder(encoder);
  return NULL;
}

void HwFreeLossyEncoder(HwLossyEncoder* encoder) {
  HwFreeAligned(encoder->searches);
  HwCloseFrame(&encoder->frame);
  HwFreeAligned(encoder);
}

HwStatus HwEncodeLossy(const HwJob* job, const HwLossySettings* settings,
                       const HwPixels* pixels, HwBytes* out,
                       uint32_t* checksum) {
  *out = (HwBytes){0};
  HwLossyEncoder* encoder = HwNewLossyEncoder(job, settings, 0);
  if (!encoder) return HW_OUT_OF_MEMORY;
  encoder->pixels = pixels;
  HwStatus status =
      HwImportSource(&encoder->frame, settings, pixels, &encoder->source);
  if (status == HW_OK) status = HwEncodePicture(encoder, out);
  if (status == HW_OK) *checksum = HwFrameChecksum(&encoder->frame);
  HwFreeSource(&encoder->source);
  HwFreeLossyEncoder(encoder);
  return status;
}
