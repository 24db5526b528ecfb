// The functions of hybridwebp.h that give no pixels.

#include "library/decoder.h"

#include <stdlib.h>

#include "library/models.h"

const char* HwStatusMessage(HwStatus status) {
  switch (status) {
    case HW_OK:
      return "no error";
    case HW_OUT_OF_MEMORY:
      return "out of memory";
    case HW_CANCELLED:
      return "cancelled";
    case HW_ENGINE_FAILED:
      return "the engine failed";
    case HW_FOREIGN:
      return "not a hybridwebp file";
    case HW_TRUNCATED:
      return "truncated file";
    case HW_NEWER:
      return "the file uses a newer format than this hybridwebp reads: upgrade "
             "it";
    case HW_DAMAGED:
      return "damaged file: its contents do not follow the format";
    case HW_BAD_CRC:
      return "damaged file: the checksum of its bytes does not match";
    case HW_BAD_CHECKSUM:
      return "damaged file: the decoded picture does not match the encoder's "
             "checksum";
    case HW_TOO_LARGE:
      return "the picture has more pixels than the limit";
    case HW_NEEDS_MODEL:
      return "the file needs a model that the decoder has not been given";
    case HW_NEEDS_ENGINE:
      return "the file needs its author's own engine, which runs only in "
             "Python";
    case HW_BAD_ARGUMENT:
      return "bad argument: a null pointer, a depth other than 8 or 16, an "
             "unfit buffer, a wrong model or a wrong setting";
    case HW_UNREACHABLE:
      return "no quality gives the size or the PSNR that was asked for";
    case HW_HOLDS_JPEG:
      return "the file holds a JPEG file, whose pixels need a JPEG decoder";
    case HW_NO_JPEG:
      return "it is no JPEG file, and holds none";
    case HW_NEEDS_OWN_MODEL:
      return "the file needs its author's own model, which the decoder has not "
             "been given";
    case HW_NO_FRAME_LEFT:
      return "there are no more frames";
    case HW_CANNOT_ANIMATE:
      return "the paper profile cannot hold an animation: use the graph "
             "profile, or take one frame";
  }
  return "unknown status";
}

HwDecoder* HwNewDecoder(uint64_t max_pixels, int threads) {
  HwDecoder* decoder = malloc(sizeof(*decoder));
  if (decoder)
    *decoder = (HwDecoder){.max_pixels = max_pixels, .job.threads = threads};
  return decoder;
}

void HwFreeDecoder(HwDecoder* decoder) {
  if (decoder) HwFreeModels(decoder);
  free(decoder);
}

void HwCancel(HwDecoder* decoder) {
  __atomic_store_n(&decoder->cancelled, 1, __ATOMIC_RELAXED);
}

HwStatus HwStartJob(HwDecoder* decoder, const HwHeader* header, HwJob* job) {
  *job = decoder->job;
  job->header = *header;
  job->cancelled = &decoder->cancelled;
  return HwFindModel(decoder, job);
}

HwStatus HwOpenFile(const HwDecoder* decoder, const uint8_t* bytes, size_t size,
                    HwFile* file) {
  if (!decoder || (!bytes && size > 0)) return HW_BAD_ARGUMENT;
  const HwStatus status = HwParseFile(bytes, size, file);
  if (status != HW_OK) return status;
  const uint64_t pixels = (uint64_t)file->header.width * file->header.height;
  const int fits = pixels <= decoder->max_pixels &&
                   (pixels * file->timing.frames - 1) / HW_ANIMATION_ALLOWANCE <
                       decoder->max_pixels;
  return fits ? HW_OK : HW_TOO_LARGE;
}

HwStatus HwReadInfo(const HwDecoder* decoder, const uint8_t* bytes, size_t size,
                    HwInfo* info) {
  HwFile file;
  const HwStatus status =
      info ? HwOpenFile(decoder, bytes, size, &file) : HW_BAD_ARGUMENT;
  if (status != HW_OK && status != HW_TOO_LARGE) return status;
  const HwHeader* header = &file.header;
  *info = (HwInfo){
      .width = header->width,
      .height = header->height,
      .depth = header->depth,
      .is_grey = !!(header->flags & HW_FLAG_GREY),
      .has_alpha = !!(header->flags & HW_FLAG_ALPHA),
      .is_lossless = !!(header->flags & HW_FLAG_LOSSLESS),
      .frames = file.timing.frames,
      .loop = file.timing.loop,
      .duration = file.duration,
      .metadata = file.metadata,
      .version = header->version,
      .profile = header->profile,
      .tune = header->tune,
      .has_full_chroma =
          !!(header->flags & (HW_FLAG_FULL_CHROMA | HW_FLAG_LOSSLESS)),
      .method = header->method,
      .K = header->K,
      .quality = header->quality / 100.0f,
      .model = HwModelNumber(header),
  };
  return status;
}
