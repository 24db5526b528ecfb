// What JavaScript needs beside hybridwebp.h: an HwInfo, field by field, so
// that it need not know the struct's layout.

#include "hybridwebp.h"

#define IMPORTED(name) __attribute__((import_module("host"), import_name(name)))

IMPORTED("number") void ReportNumber(const char* name, double value);
IMPORTED("bytes")
void ReportBytes(const char* name, const uint8_t* data, size_t size);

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
  return HW_OK;
}
