// Encodes a picture, a row of superblocks to a task: decides each superblock,
// and then writes it.

#include "graph/encoder/encoder.h"

#include "file/threads.h"
#include "graph/memory.h"

// How often the level prices catch up with the adapting probabilities.
enum { kRefreshColumns = 64 };

typedef struct HwStream {
  HwLane lane;
  VP8BitWriter writer;
  char apart[kCacheLine];  // From the next thread's.
} HwStream;

static void Put(HwCoder* coder, int bit, int probability) {
  VP8PutBit(((HwSearch*)coder)->writer, bit, probability);
}

static void EncodeSuperblock(HwSearch* search) {
  HwEncoder* encoder = search->encoder;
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
  HwEncoder* encoder = context;
  HwFrame* frame = &encoder->frame;
  HwStream* stream = &encoder->streams[row % frame->parameters.lanes];
  HwSearch* search = &encoder->searches[worker];
  search->encoder = encoder;
  search->writer = &stream->writer;
  search->walk = (HwWalk){.frame = frame, .row = row};
  search->coder = (HwCoder){.walk = &search->walk,
                            .lane = &stream->lane,
                            .put = Put,
                            .prices = encoder->bit_prices};
  if (row < frame->parameters.lanes) HwStartLane(frame->model, &stream->lane);
  for (int column = 0;
       column < frame->columns && HwEnterSuperblock(&search->walk, column);
       ++column) {
    if (column % kRefreshColumns == 0) HwRefreshLevelPrices(search);
    EncodeSuperblock(search);
    HwFinishSuperblock(&search->walk);
  }
  HwPublish(&frame->progress[row], frame->columns);
  if (HwFrameStatus(frame) == HW_OK) HwChecksumRow(frame, row);
}

// The parameters' stream, and then each lane's. All but the last have a length.
static HwStatus JoinStreams(HwEncoder* encoder, HwBytes* out) {
  enum { kLengthBytes = 5 };
  const int lanes = encoder->frame.parameters.lanes;
  HwSearch* search = encoder->searches;
  search->writer = &encoder->streams[lanes].writer;
  HwCodeParameters(kWrite, &search->coder, encoder->frame.groups,
                   &encoder->frame.parameters);
  size_t size = 0;
  for (int i = 0; i <= lanes; ++i) {
    VP8BitWriterFinish(&encoder->streams[i].writer);
    if (encoder->streams[i].writer.error_) return HW_OUT_OF_MEMORY;
    size += kLengthBytes + VP8BitWriterSize(&encoder->streams[i].writer);
  }
  uint8_t* end = out->data = malloc(size);
  if (!end) return HW_OUT_OF_MEMORY;
  for (int i = 0; i <= lanes; ++i) {
    const VP8BitWriter* writer = &encoder->streams[i ? i - 1 : lanes].writer;
    for (size_t length = VP8BitWriterSize(writer); i < lanes && length;
         length >>= 7) {
      *end++ = (length & 127) | (length > 127) << 7;
    }
    memcpy(end, VP8BitWriterBuf(writer), VP8BitWriterSize(writer));
    end += VP8BitWriterSize(writer);
  }
  out->size = end - out->data;
  return HW_OK;
}

static HwStatus EncodeStreams(HwEncoder* encoder, HwBytes* out) {
  HwFrame* frame = &encoder->frame;
  const int lanes = frame->parameters.lanes;
  encoder->streams = HwAllocateAligned((lanes + 1) * sizeof(HwStream));
  encoder->searches = HwAllocateAligned(HwWorkerCount(frame->job, frame->rows) *
                                        sizeof(HwSearch));
  HwStatus status = HW_OUT_OF_MEMORY;
  if (encoder->streams && encoder->searches) {
    for (int i = 0; i <= lanes; ++i)
      VP8BitWriterInit(&encoder->streams[i].writer, 0);
    HwRunTasks(frame->job, frame->rows, EncodeRow, encoder);
    status = HwFrameStatus(frame);
    if (status == HW_OK && encoder->settings->log) HwLogPlanes(encoder);
    if (status == HW_OK) status = HwFitOutput(encoder);
    if (status == HW_OK) status = JoinStreams(encoder, out);
    for (int i = 0; i <= lanes; ++i)
      VP8BitWriterWipeOut(&encoder->streams[i].writer);
  }
  HwFreeAligned(encoder->streams);
  HwFreeAligned(encoder->searches);
  return status;
}

HwStatus HwEncodeGraph(const HwJob* job, const HwModel* model,
                       const HwEncoderSettings* settings,
                       const HwPixels* pixels, HwBytes* out,
                       uint32_t* checksum) {
  *out = (HwBytes){0};
  HwEncoder* encoder = HwAllocateAligned(sizeof(*encoder));
  if (!encoder) return HW_OUT_OF_MEMORY;
  encoder->settings = settings;
  encoder->pixels = pixels;
  encoder->kernels = HW_CHOOSE_KERNELS(
      job->plain_kernels, kHwPlainSearchKernels, kHwVectorSearchKernels);
  encoder->effort = HwEffortOf(job->header.method);
  encoder->source = (HwSource){0};
  encoder->copies = (HwCopyIndex){0};
  HwStatus status = HwOpenFrame(job, model, &encoder->frame);
  if (status == HW_OK)
    status =
        HwImportSource(&encoder->frame, settings, pixels, &encoder->source);
  if (status == HW_OK) {
    HwChooseParameters(encoder);
    HwApplyParameters(&encoder->frame);
    HwPreparePrices(encoder);
    if (encoder->frame.parameters.lanes == 1) status = HwOpenCopyIndex(encoder);
  }
  if (status == HW_OK) status = EncodeStreams(encoder, out);
  if (status == HW_OK) *checksum = HwFrameChecksum(&encoder->frame);
  for (int i = 0; i < 2; ++i) free(encoder->copies.places[i]);
  HwFreeSource(&encoder->source);
  HwCloseFrame(&encoder->frame);
  HwFreeAligned(encoder);
  return status;
}
