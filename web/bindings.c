// What JavaScript needs beside hybridwebp.h.

#include "host.h"
#include "library/animation.h"
#include "library/models.h"
#include "lossy/lossy.h"

#define NUMBER(parent, field) ReportNumber(#field, parent.field)
#define BYTES(parent, field) \
  if (parent.field.data)     \
  ReportBytes(#field, parent.field.data, parent.field.size)

HwStatus ReportInfo(const HwDecoder* decoder, const uint8_t* file,
                    size_t size) {
  HwInfo info;
  const HwStatus status = HwReadInfo(decoder, file, size, &info);
  if (status != HW_OK && status != HW_TOO_LARGE) return status;
  ReportNumber("jpeg_size", HwJpegSize(file, size));
  NUMBER(info, width);
  NUMBER(info, height);
  NUMBER(info, depth);
  NUMBER(info, is_grey);
  NUMBER(info, has_alpha);
  NUMBER(info, is_lossless);
  NUMBER(info, frames);
  NUMBER(info, loop);
  NUMBER(info, duration);
  NUMBER(info, version);
  NUMBER(info, profile);
  NUMBER(info, tune);
  NUMBER(info, has_full_chroma);
  NUMBER(info, method);
  NUMBER(info, K);
  NUMBER(info, quality);
  NUMBER(info, model);
  NUMBER(info.metadata, primaries);
  NUMBER(info.metadata, transfer);
  NUMBER(info.metadata, dpi_x);
  NUMBER(info.metadata, dpi_y);
  BYTES(info.metadata, icc_profile);
  BYTES(info.metadata, exif);
  BYTES(info.metadata, xmp);
  BYTES(info.metadata, iptc);
  BYTES(info.metadata, text);
  return HW_OK;
}

// One module lends its model to another, so that a page fetches it once.
// HwAddModel would refuse it, since the encoder's tables are blank.
void ReportNewestModel(void) {
  const HwSpan model = kHwBuiltInModels[kNewestModel];
  ReportBytes("model", model.data, model.size);
}

HwStatus TakeNewestModel(HwDecoder* decoder, const uint8_t* data) {
  decoder->models[kNewestModel] = HwLoadModel(data);
  return decoder->models[kNewestModel] ? HW_OK : HW_OUT_OF_MEMORY;
}

// For the module without animations, where a still calls it with NULL.
__attribute__((weak)) void HwFreePlayer(HwPlayer* player) { (void)player; }
