#include <stdlib.h>

#include "lossless/decoders.h"
#include "lossless/lossless.h"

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

HwStatus HwDecodeLossless(const HwJob* job, const uint8_t* data, size_t size,
                          int channels, const HwCanvas* canvas,
                          uint32_t* checksum) {
  const HwHeader* header = &job->header;
  HwBitReader reader = {.data = data, .size = size};
  const int coder =
      HwReadBits(&reader, 1) ? 2 + HwReadBits(&reader, 1) : kCoderGraphs;
  if (coder != kCoderGraphs && header->depth != 8) return HW_DAMAGED;
  const HwStatus status = (coder == kCoderGraphs ? HwDecodeOnGraphs
                           : coder == kCoderPatterns
                               ? HwDecodePatterns
                               : HwDecodeWebp)(job, &reader, channels, canvas);
  if (status != HW_OK) return status;
  const HwPixels pixels = {canvas->rgba,   canvas->stride, header->width,
                           header->height, kMaxChannels,   header->depth};
  *checksum = HwChecksumPixels(&pixels, channels);
  return HW_OK;
}
