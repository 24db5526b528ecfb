// Encodes a picture, a row of superblocks to a task: decides each superblock,
// and then writes it.

#include "lossy/encoder/encoder.h"

#include "base/encoder/range.h"
#include "base/memory.h"
#include "base/threads.h"

// How often a strand's prices catch up with its adapting probabilities.
enum { kRefreshColumns = 64 };

typedef struct HwStream {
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
    if (group == kChroma) HwUpdateGuide(walk);
    HwSearchGroup(search, group);
    HwWriteGroup(search, group);
  }
}

static void EncodeRow(void* context, int row, int worker) {
  HwLossyEncoder* encoder = context;
  HwFrame* frame = &encoder->frame;
  HwStream* stream = &encoder->streams[row % frame->parameters.strands];
  HwSearch* search = &encoder->searches[worker];
  search->encoder = encoder;
  search->prices = stream->prices;
  search->walk = (HwWalk){.frame = frame, .row = row};
  search->coder = (HwCoder){.walk = &search->walk,
                            .strand = &stream->strand,
                            .put = Put,
                            .writer = &stream->writer,
                            .prices = encoder->bit_prices};
  if (row < frame->parameters.strands)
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
                   &encoder->streams[i].writer);
  return out->failed ? HW_OUT_OF_MEMORY : HW_OK;
}

static HwStatus EncodeStreams(HwLossyEncoder* encoder, HwBytes* out) {
  HwFrame* frame = &encoder->frame;
  const int strands = frame->parameters.strands;
  encoder->streams = HwAllocateAligned(strands * sizeof(HwStream));
  encoder->searches = HwAllocateAligned(HwWorkerCount(frame->job, frame->rows) *
                                        sizeof(HwSearch));
  HwStatus status = HW_OUT_OF_MEMORY;
  if (encoder->streams && encoder->searches) {
    for (int i = 0; i < strands; ++i)
      encoder->streams[i].writer = (HwRangeWriter){.range = HW_FULL_RANGE};
    HwRunTasks(frame->job, frame->rows, EncodeRow, encoder);
    status = HwFrameStatus(frame);
    if (status == HW_OK && encoder->settings->log) HwLogPlanes(encoder);
    if (status == HW_OK) status = HwFitOutput(encoder);
    if (status == HW_OK && frame->job->header.flags & HW_FLAG_GRAIN)
      status = HwMeasureGrain(encoder);
    HwBuffer joined = {0};
    if (status == HW_OK) status = JoinStreams(encoder, &joined);
    if (status == HW_OK) {
      *out = joined.bytes;
    } else {
      free(joined.bytes.data);
    }
    for (int i = 0; i < strands; ++i)
      free(encoder->streams[i].writer.buffer.bytes.data);
  }
  HwFreeAligned(encoder->streams);
  HwFreeAligned(encoder->searches);
  return status;
}

HwStatus HwEncodeLossy(const HwJob* job, const HwLossySettings* settings,
                       const HwPixels* pixels, HwBytes* out,
                       uint32_t* checksum) {
  *out = (HwBytes){0};
  HwLossyEncoder* encoder = HwAllocateAligned(sizeof(*encoder));
  if (!encoder) return HW_OUT_OF_MEMORY;
  encoder->settings = settings;
  encoder->pixels = pixels;
  encoder->kernels = HwSearchKernelsOf(job);
  encoder->effort = HwEffortOf(job->header.method);
  encoder->source = (HwSource){0};
  encoder->copies = (HwCopyIndex){0};
  HwStatus status = HwOpenFrame(job, job->model, &encoder->frame);
  if (status == HW_OK)
    status =
        HwImportSource(&encoder->frame, settings, pixels, &encoder->source);
  if (status == HW_OK) {
    HwChooseParameters(encoder);
    HwApplyParameters(&encoder->frame);
    HwPreparePrices(encoder);
    if (encoder->frame.parameters.strands == 1)
      status = HwOpenCopyIndex(encoder);
  }
  if (status == HW_OK) status = EncodeStreams(encoder, out);
  if (status == HW_OK) *checksum = HwFrameChecksum(&encoder->frame);
  for (int i = 0; i < 2; ++i) free(encoder->copies.places[i]);
  HwFreeSource(&encoder->source);
  HwCloseFrame(&encoder->frame);
  HwFreeAligned(encoder);
  return status;
}
