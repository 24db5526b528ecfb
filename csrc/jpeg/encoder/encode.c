#include "jpeg/encoder/encode.h"

#include <stdlib.h>

#include "base/encoder/range.h"
#include "base/threads.h"
#include "jpeg/bytes.h"
#include "jpeg/parts/encoder/split.h"
#include "jpeg/strips.h"

enum { kLeastStripPixels = 900000 };

typedef struct {
  const HwJob* job;
  const HwJpegFrame* frame;
  int strips;
  HwRangeWriter writers[kMostStrips][kWaveLanes];
} Encoder;

static void PutShare(void* writer, int start, int end, int bits) {
  HwWriteShare(writer, start, end, bits);
}

static void PutShares(void* writers, const int32_t* starts,
                      const int32_t* ends) {
  HW_UNROLLED for (int lane = 0; lane < kWaveLanes; ++lane) {
    HwWriteShare((HwRangeWriter*)writers + lane, starts[lane], ends[lane],
                 kShareBits);
  }
}

static HwStatus EncodeStrip(void* context, int strip) {
  Encoder* encoder = context;
  HwLaneCoder coder = {.put = PutShares, .writers = encoder->writers[strip]};
  return HwCodeStrip(encoder->job, encoder->frame, strip, encoder->strips,
                     &coder);
}

// Each strip starts to learn afresh, which costs about a kilobyte. A
// power of two shares out best between cores.
static int CountStrips(const HwJpegFrame* frame) {
  const int64_t most =
      (int64_t)frame->width * frame->height / kLeastStripPixels;
  int strips = 1;
  while (2 * strips <= most && 2 * strips * kWaveLanes <= frame->mcu_rows &&
         strips < kMostStrips)
    strips *= 2;
  return strips;
}

static HwStatus EncodeBlocks(const HwJob* job, const HwJpegFrame* frame,
                             int strips, HwBuffer* out) {
  Encoder* encoder = calloc(1, sizeof(*encoder));
  if (!encoder) return HW_OUT_OF_MEMORY;
  encoder->job = job;
  encoder->frame = frame;
  encoder->strips = strips;
  for (int i = 0; i < strips * kWaveLanes; ++i)
    encoder->writers[i / kWaveLanes][i % kWaveLanes].range = HW_FULL_RANGE;
  const HwStatus status = HwTryTasks(job, strips, EncodeStrip, encoder);
  for (int i = 0; i < strips * kWaveLanes; ++i)
    HwAppendStream(out, 0, &encoder->writers[i / kWaveLanes][i % kWaveLanes]);
  free(encoder);
  return status;
}

static HwStatus EncodeBytes(const HwJob* job, const HwJpegParts* parts,
                            HwBuffer* out) {
  HwBuffer both = {0};
  HwAppendBytes(&both, parts->skeleton.data, parts->skeleton.size);
  HwAppendBytes(&both, parts->quirks.data, parts->quirks.size);
  if (both.failed) {
    free(both.bytes.data);
    return HW_OUT_OF_MEMORY;
  }
  HwRangeWriter writer = {.range = HW_FULL_RANGE};
  HwByteCoder coder = {.put = PutShare, .writer = &writer};
  const HwStatus status =
      HwCodeBytes(job, &coder, both.bytes.data, both.bytes.size);
  free(both.bytes.data);
  HwAppendStream(out, 0, &writer);
  return status;
}

static HwStatus EncodeParts(const HwJob* job, const HwJpegParts* parts,
                            size_t size, HwBuffer* out) {
  const int strips = parts->frame.is_modelled ? CountStrips(&parts->frame) : 0;
  out->bytes.size = 0;
  HwAppendLength(out, kJpegModel);
  HwAppendLength(out, parts->skeleton.size);
  HwAppendLength(out, size - parts->skeleton.size);
  HwAppendLength(out, parts->quirks.size);
  HwAppendLength(out, strips);
  const HwStatus status = EncodeBytes(job, parts, out);
  if (status != HW_OK || !strips) return status;
  return EncodeBlocks(job, &parts->frame, strips, out);
}

// Each of these three returns HW_DAMAGED if its way does not suit the file.
static HwStatus ByCoefficients(const HwJob* job, HwSpan jpeg, HwBuffer* out) {
  HwJpegParts parts = {0};
  if (!HwReadJpegFrame(jpeg, &parts.frame) || !parts.frame.is_modelled)
    return HW_DAMAGED;
  HwStatus status = HwSplitJpeg(jpeg, &parts);
  if (status == HW_OK) status = EncodeParts(job, &parts, jpeg.size, out);
  HwFreeJpegParts(&parts);
  return status;
}

static HwStatus ByBytes(const HwJob* job, HwSpan jpeg, HwBuffer* out) {
  return EncodeParts(job, &(HwJpegParts){.skeleton = jpeg}, jpeg.size, out);
}

static HwStatus AsItIs(const HwJob* job, HwSpan jpeg, HwBuffer* out) {
  (void)job;
  out->bytes.size = 0;
  HwAppendLength(out, 0);
  HwAppendBytes(out, jpeg.data, jpeg.size);
  return HW_OK;
}

static HwStatus Check(const HwJob* job, HwSpan jpeg, const HwBuffer* coded) {
  if (coded->failed) return HW_OUT_OF_MEMORY;
  const HwSpan bytes = {coded->bytes.data, coded->bytes.size};
  HwJpegPayload payload;
  if (bytes.size - 1 > jpeg.size ||
      HwParseJpegPayload(&job->header, bytes, &payload) != HW_OK ||
      payload.size != jpeg.size)
    return HW_DAMAGED;
  uint8_t* rebuilt = malloc(jpeg.size);
  if (!rebuilt) return HW_OUT_OF_MEMORY;
  HwStatus status = HwDecodeJpegPayload(job, &payload, rebuilt);
  if (status == HW_OK && memcmp(rebuilt, jpeg.data, jpeg.size))
    status = HW_DAMAGED;
  free(rebuilt);
  return status;
}

HwStatus HwEncodeJpegPayload(const HwJob* job, HwSpan jpeg, HwBuffer* payload) {
  static HwStatus (*const kWays[])(const HwJob*, HwSpan, HwBuffer*) = {
      ByCoefficients, ByBytes, AsItIs};
  HwStatus status = HW_DAMAGED;
  for (int i = 0; i < 3 && status == HW_DAMAGED; ++i) {
    status = kWays[i](job, jpeg, payload);
    if (status == HW_OK) status = Check(job, jpeg, payload);
  }
  return status;
}
