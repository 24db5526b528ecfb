// What JavaScript needs beside hybridwebp_encode.h.

#include "host.h"
#include "hybridwebp_encode.h"

#define NUMBER(parent, field) parent.field = AskNumber(#field, parent.field)
#define BYTES(parent, field)                                             \
  parent.field = (HwSpan) {                                              \
    (void*)(uintptr_t)AskNumber(#field, 0), AskNumber(#field "_size", 0) \
  }

static HwSettings AskSettings(void) {
  HwSettings settings = HwDefaultSettings();
  NUMBER(settings, quality);
  NUMBER(settings, size);
  NUMBER(settings, psnr);
  NUMBER(settings, lossless);
  NUMBER(settings, method);
  NUMBER(settings, K);
  NUMBER(settings, profile);
  NUMBER(settings, tune);
  NUMBER(settings, chroma);
  NUMBER(settings, sharp_yuv);
  NUMBER(settings, grain);
  NUMBER(settings, alpha_quality);
  NUMBER(settings, exact);
  NUMBER(settings, model);
  NUMBER(settings, samples);
  NUMBER(settings, solver);
  NUMBER(settings, rho);
  return settings;
}

static HwStatus ReadFrame(void* state, int index, HwPixels* result,
                          int* duration) {
  (void)state;
  HwPixels pixels = {.samples = AskFrame(index)};
  NUMBER(pixels, stride);
  NUMBER(pixels, width);
  NUMBER(pixels, height);
  NUMBER(pixels, channels);
  NUMBER(pixels, depth);
  *result = pixels;
  *duration = AskNumber("duration", 0);
  return HW_OK;
}

const char* CheckSettings(void) {
  const HwSettings settings = AskSettings();
  return HwCheckSettings(&settings);
}

HwStatus Encode(HwEncoder* encoder) {
  const HwSettings settings = AskSettings();
  HwAnimation animation = {.read = ReadFrame};
  NUMBER(animation, frames);
  NUMBER(animation, loop);
  NUMBER(animation.metadata, primaries);
  NUMBER(animation.metadata, transfer);
  NUMBER(animation.metadata, dpi_x);
  NUMBER(animation.metadata, dpi_y);
  BYTES(animation.metadata, icc_profile);
  BYTES(animation.metadata, exif);
  BYTES(animation.metadata, xmp);
  BYTES(animation.metadata, iptc);
  BYTES(animation.metadata, text);
  HwEncoded file;
  const HwStatus status =
      HwEncodeAnimation(encoder, &settings, &animation, &file);
  if (status == HW_OK) ReportBytes("file", file.data, file.size);
  HwFreeEncoded(&file);
  return status;
}
