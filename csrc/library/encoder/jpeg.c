// hybridwebp_encode.h's function for JPEG files.

#include "library/jpeg.h"

#include <stdlib.h>

#include "base/checksum.h"
#include "jpeg/encoder/encode.h"
#include "jpeg/parts/parts.h"
#include "library/encoder/container.h"
#include "library/encoder/encoder.h"

HwStatus HwEncodeJpeg(HwEncoder* encoder, const HwSettings* settings,
                      const uint8_t* jpeg, size_t size, HwEncoded* file) {
  if (file) *file = (HwEncoded){0};
  if (!encoder || !jpeg || !file || HwCheckSettings(settings))
    return HW_BAD_ARGUMENT;
  HwJpegFrame frame;
  if (!HwReadJpegFrame((HwSpan){jpeg, size}, &frame)) return HW_NO_JPEG;
  if (size != (uint32_t)size) return HW_TOO_LARGE;
  HwContents contents = {
      .header = {
          .version = HW_FORMAT_VERSION,
          .flags = HW_FLAG_LOSSLESS | (frame.count == 1 ? HW_FLAG_GREY : 0),
          .width = frame.width,
          .height = frame.height,
          .depth = frame.bits > 8 ? 16 : 8,
          .K = settings->K,
          .method = settings->method,
          .checksum = HwCrc32(jpeg, size)}};
  HwJob job;
  HwBuffer payload = {0};
  HwBytes bytes = {0};
  HwStatus status = HwStartJpegJob(&encoder->decoder, &contents.header, &job);
  if (status == HW_OK)
    status = HwEncodeJpegPayload(&job, (HwSpan){jpeg, size}, &payload);
  contents.jpeg = (HwSpan){payload.bytes.data, payload.bytes.size};
  if (status == HW_OK) status = HwWriteFile(&contents, &bytes);
  free(payload.bytes.data);
  *file = (HwEncoded){.data = bytes.data, .size = bytes.size};
  return status;
}
