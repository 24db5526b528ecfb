#include <stdlib.h>

#include "base/threads.h"
#include "jpeg/bytes.h"
#include "jpeg/strips.h"

// Even at 32 bits to a coefficient, with a zero after each byte, in four
// components of a picture that is nearly all padding.
enum { kMostBytesToAPixel = 32, kMostPadding = 31 };

typedef struct {
  const HwJob* job;
  HwJpegParts parts;
  int strips;
  HwLaneCoder coders[kMostStrips];
} Decoder;

HwStatus HwParseJpegPayload(const HwHeader* header, HwSpan bytes,
                            HwJpegPayload* payload) {
  const uint64_t model = HwTakeNumber(&bytes);
  *payload = (HwJpegPayload){0, bytes.size, bytes.size, .streams = bytes};
  if (!model) return bytes.size ? HW_OK : HW_DAMAGED;
  if (model != kJpegModel) return HW_NEWER;
  const uint64_t skeleton = HwTakeNumber(&bytes), scans = HwTakeNumber(&bytes);
  const uint64_t quirks = HwTakeNumber(&bytes), strips = HwTakeNumber(&bytes);
  const uint64_t area = (uint64_t)(header->width + kMostPadding) *
                        (header->height + kMostPadding);
  if (!bytes.data || !skeleton || skeleton + scans > UINT32_MAX ||
      (skeleton + quirks) / kMostByteGain > bytes.size ||
      scans > (strips ? kMostBytesToAPixel * area : 0) || quirks > scans ||
      strips > kMostStrips)
    return HW_DAMAGED;
  *payload =
      (HwJpegPayload){model, skeleton + scans, skeleton, quirks, strips, bytes};
  return HW_OK;
}

// The skeleton and the quirks follow each other in one stream.
static HwStatus DecodeBytes(const HwJob* job, HwSpan* streams, uint8_t* bytes,
                            size_t size) {
  HwByteCoder coder = {0};
  if (!HwTakeStream(streams, 0, &coder.reader)) return HW_DAMAGED;
  return HwCodeBytes(job, &coder, bytes, size);
}

static HwStatus DecodeStrip(void* context, int strip) {
  Decoder* decoder = context;
  HwLaneCoder coder = decoder->coders[strip];  // Away from other threads'.
  return HwCodeStrip(decoder->job, &decoder->parts.frame, strip,
                     decoder->strips, &coder);
}

static HwStatus DecodeBlocks(Decoder* decoder, HwSpan streams) {
  const HwHeader* header = &decoder->job->header;
  HwJpegFrame* frame = &decoder->parts.frame;
  if (!HwReadJpegFrame(decoder->parts.skeleton, frame) || !frame->is_modelled ||
      frame->width != header->width || frame->height != header->height)
    return HW_DAMAGED;
  for (int i = 0; i < decoder->strips * kWaveLanes; ++i) {
    HwLaneCoder* coder = &decoder->coders[i / kWaveLanes];
    if (!HwTakeStream(&streams, 0, &coder->readers[i % kWaveLanes]))
      return HW_DAMAGED;
  }
  const HwStatus status = HwAllocateBlocks(frame);
  if (status != HW_OK) return status;
  return HwTryTasks(decoder->job, decoder->strips, DecodeStrip, decoder);
}

HwStatus HwDecodeJpegSkeleton(const HwJob* job, const HwJpegPayload* payload,
                              uint8_t* skeleton) {
  HwSpan streams = payload->streams;
  if (payload->model)
    return DecodeBytes(job, &streams, skeleton, payload->skeleton_size);
  memcpy(skeleton, streams.data, streams.size);
  return HW_OK;
}

HwStatus HwDecodeJpegPayload(const HwJob* job, const HwJpegPayload* payload,
                             uint8_t* jpeg) {
  if (!payload->strips) return HwDecodeJpegSkeleton(job, payload, jpeg);
  const size_t size = payload->skeleton_size + payload->quirks_size;
  Decoder* decoder = calloc(1, sizeof(*decoder));
  uint8_t* bytes = malloc(size);
  HwSpan streams = payload->streams;
  HwStatus status = decoder && bytes ? DecodeBytes(job, &streams, bytes, size)
                                     : HW_OUT_OF_MEMORY;
  if (status == HW_OK) {
    decoder->job = job;
    decoder->strips = payload->strips;
    decoder->parts.skeleton = (HwSpan){bytes, payload->skeleton_size};
    decoder->parts.quirks =
        (HwSpan){bytes + payload->skeleton_size, payload->quirks_size};
    status = DecodeBlocks(decoder, streams);
    if (status == HW_OK)
      status = HwJoinJpeg(&decoder->parts, jpeg, payload->size);
    HwFreeBlocks(&decoder->parts.frame);
  }
  free(bytes);
  free(decoder);
  return status;
}
