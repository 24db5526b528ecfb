// hybridwebp.h's functions for stored JPEG files. They call no other coder, so
// that a build of these alone is small.

#include "library/jpeg.h"

#include "base/checksum.h"
#include "jpeg/parts/parts.h"

#if defined(HW_BUILT_IN_MODELS)
extern const uint8_t kHwBuiltInJpegModel[];
#else
static const uint8_t* const kHwBuiltInJpegModel = NULL;
#endif

HwStatus HwStartJpegJob(HwDecoder* decoder, const HwHeader* header,
                        HwJob* job) {
  *job = decoder->job;
  job->header = *header;
  job->cancelled = &decoder->cancelled;
  if (!job->jpeg_model)
    job->jpeg_model = (const HwJpegModel*)kHwBuiltInJpegModel;
  return job->jpeg_model ? HW_OK : HW_NEEDS_MODEL;
}

size_t HwJpegSize(const uint8_t* bytes, size_t size) {
  HwFile file;
  return bytes && HwParseFile(bytes, size, &file) == HW_OK ? file.jpeg.size : 0;
}

HwStatus HwDecodeJpeg(HwDecoder* decoder, const uint8_t* bytes, size_t size,
                      uint8_t* jpeg, size_t capacity) {
  HwFile file;
  HwJob job;
  HwStatus status = HwOpenFile(decoder, bytes, size, &file);
  if (status != HW_OK) return status;
  if (!file.jpeg.size) return HW_NO_JPEG;
  if (!jpeg || capacity < file.jpeg.size) return HW_BAD_ARGUMENT;
  status = HwStartJpegJob(decoder, &file.header, &job);
  if (status == HW_OK) status = HwDecodeJpegPayload(&job, &file.jpeg, jpeg);
  if (status != HW_OK) return status;
  if (!HwChecksumsMatch(HwCrc32(jpeg, file.jpeg.size), file.header.checksum))
    return HW_BAD_CHECKSUM;
  // Or a JPEG decoder might be handed a picture far over the caller's limit.
  HwJpegFrame frame;
  const int is_as_stated =
      HwReadJpegFrame((HwSpan){jpeg, file.jpeg.size}, &frame) &&
      frame.width == file.header.width && frame.height == file.header.height;
  return is_as_stated ? HW_OK : HW_DAMAGED;
}
