#include <stdlib.h>

#include "lossless/decoders.h"
#include "lossless/lossless.h"
#include "lossless/repeats.h"

HwStatus HwReadStreamBounds(HwBitReader* reader, int count,
                            const uint8_t*** bounds) {
  // A first pass allocates nothing for streams that are not there.
  HwBitReader scout = *reader;
  uint64_t total = 0;
  for (int i = 1; i < count && !scout.damaged; ++i) {
    total += HwReadNumber(&scout, kStreamSizeOrder);
  }
  const uint64_t start = (scout.position + 7) / 8;
  if (scout.damaged || start + total > reader->size) return HW_DAMAGED;

  const uint8_t** all = *bounds = malloc((count + 1) * sizeof(*all));
  if (!all) return HW_OUT_OF_MEMORY;
  all[0] = reader->data + start;
  for (int i = 1; i < count; ++i) {
    all[i] = all[i - 1] + HwReadNumber(reader, kStreamSizeOrder);
  }
  all[count] = reader->data + reader->size;
  return HW_OK;
}

static HwStatus DecodeDrawn(const HwJob* job, HwBitReader* reader, int channels,
                            const HwCanvas* canvas) {
  const HwHeader* header = &job->header;
  const int is_webp = HwReadBits(reader, 1);
  HwBitReader repeats = *reader;
  if (header->depth != 8 || HwReadRepeats(header, reader, NULL) != HW_OK)
    return HW_DAMAGED;
  const uint32_t rows = HwReadNumber(reader, 0) + 1;
  if (rows > (uint32_t)header->height) return HW_DAMAGED;
  const HwStatus status = (is_webp ? HwDecodeWebp : HwDecodePatterns)(
      job, reader, channels, rows, canvas);
  return status == HW_OK ? HwReadRepeats(header, &repeats, canvas) : status;
}

HwStatus HwDecodeLossless(const HwJob* job, const uint8_t* data, size_t size,
                          int channels, const HwCanvas* canvas,
                          uint32_t* checksum) {
  const HwHeader* header = &job->header;
  HwBitReader reader = {.data = data, .size = size};
  const HwStatus status =
      (HwReadBits(&reader, 1) ? DecodeDrawn : HwDecodeOnGraphs)(
          job, &reader, channels, canvas);
  if (status != HW_OK || !checksum) return status;
  const HwPixels pixels = {canvas->rgba,   canvas->stride, header->width,
                           header->height, kMaxChannels,   header->depth};
  *checksum = HwChecksumPixels(&pixels, channels);
  return HW_OK;
}
