#include "library/encoder/container.h"

#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"

// The lowest byte first, as the processor has them.
static void Put(HwBuffer* out, uint32_t value, int bytes) {
  HwAppendBytes(out, &value, bytes);
}

static void PutChunk(HwBuffer* out, int tag, const void* data, size_t size) {
  Put(out, tag, 1);
  HwAppendLength(out, size);
  HwAppendBytes(out, data, size);
}

static void PutAny(HwBuffer* out, int tag, HwSpan span) {
  if (span.data) PutChunk(out, tag, span.data, span.size);
}

static void PutEach(HwBuffer* out, int tag, const HwBytes* parts, int count) {
  for (int i = 0; i < count; ++i)
    PutChunk(out, tag, parts[i].data, parts[i].size);
}

// The chunks that both versions have.
static void PutDescription(HwBuffer* out, const HwContents* contents) {
  PutAny(out, 'n', contents->engine_name);
  PutAny(out, 'i', contents->metadata.icc_profile);
  PutAny(out, 'e', contents->metadata.exif);
  PutAny(out, 'x', contents->metadata.xmp);
}

static void PutVersion1(HwBuffer* out, const HwContents* contents) {
  const HwHeader* header = &contents->header;
  Put(out, header->profile, 1);
  Put(out, header->flags, 1);
  Put(out, header->width, 2);
  Put(out, header->height, 2);
  Put(out, header->tile_mb_rows, 2);
  Put(out, header->K, 1);
  Put(out, header->method, 1);
  Put(out, header->quality, 2);
  Put(out, header->model, 1);
  Put(out, header->checksum, 4);
  if (header->profile == HW_PROFILE_PAPER) {
    Put(out, header->samples, 1);
    HwAppendBytes(out, &header->rho, sizeof(header->rho));
  }
  PutDescription(out, contents);
  PutEach(out, kColourTag, contents->colours, contents->colour_count);
  PutEach(out, kAlphaTag, contents->alphas, contents->alpha_count);
}

static void PutTiming(HwBuffer* out, const HwTiming* timing) {
  HwBuffer chunk = {0};
  HwAppendLength(&chunk, timing->frames);
  HwAppendLength(&chunk, timing->loop);
  HwAppendBytes(&chunk, timing->durations.data, timing->durations.size);
  PutChunk(out, kFramesTag, chunk.bytes.data, chunk.bytes.size);
  out->failed |= chunk.failed;
  free(chunk.bytes.data);
}

static int IsResolution(float dpi) {
  return dpi >= 1.0f / kMaxDpi && dpi <= kMaxDpi;
}

static void PutVersion2(HwBuffer* out, const HwContents* contents) {
  const HwHeader* header = &contents->header;
  const HwMetadata* metadata = &contents->metadata;
  Put(out,
      header->flags | (header->tune == HW_TUNE_PSNR ? kPsnrFlag : 0) |
          (header->depth == 16 ? kDeepFlag : 0),
      1);
  Put(out, header->width, 2);
  Put(out, header->height, 2);
  Put(out, header->K | header->method << 5, 1);
  Put(out, header->checksum, 4);
  if (!(header->flags & HW_FLAG_LOSSLESS)) {
    Put(out, header->quality, 2);
    Put(out, header->model, 1);
    if (header->model == HW_OWN_MODEL) Put(out, header->model_hash, 4);
  }
  PutAny(out, kJpegTag, contents->jpeg);
  if (contents->jpeg.data) return;
  if (contents->timing.frames) PutTiming(out, &contents->timing);
  const uint8_t cicp[2] = {metadata->primaries, metadata->transfer};
  if (cicp[0] || cicp[1]) PutChunk(out, 'c', cicp, sizeof(cicp));
  const float dpi[2] = {metadata->dpi_x, metadata->dpi_y};
  if (IsResolution(dpi[0]) && IsResolution(dpi[1]))
    PutChunk(out, 'r', dpi, dpi[0] == dpi[1] ? sizeof(dpi[0]) : sizeof(dpi));
  PutDescription(out, contents);
  PutAny(out, 'p', metadata->iptc);
  PutAny(out, 't', metadata->text);
  PutEach(out, kAlphaTag, contents->alphas, contents->alpha_count);
  Put(out, kColourTag, 1);  // It needs no length, being last.
  HwAppendBytes(out, contents->colours->data, contents->colours->size);
}

HwStatus HwWriteFile(const HwContents* contents, HwBytes* file) {
  HwBuffer out = {0};
  HwAppend(&out, kVersionOffset);
  Put(&out, contents->header.version, 1);
  (contents->header.version == 1 ? PutVersion1 : PutVersion2)(&out, contents);
  const uint32_t size = out.bytes.size;
  if (out.failed || size != out.bytes.size) {
    free(out.bytes.data);
    *file = (HwBytes){0};
    return out.failed ? HW_OUT_OF_MEMORY : HW_TOO_LARGE;
  }
  *file = out.bytes;
  const uint32_t crc =
      HwCrc32(file->data + kVersionOffset, size - kVersionOffset);
  memcpy(file->data, kHwMagic, sizeof(kHwMagic));
  memcpy(file->data + kSizeOffset, &size, sizeof(size));
  memcpy(file->data + kCrcOffset, &crc, sizeof(crc));
  return HW_OK;
}
