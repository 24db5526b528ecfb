#include "file/decode.h"

#include "file/alpha.h"
#include "file/container.h"
#include "file/tiles.h"

static HwStatus DecodeVersion1(const HwJob* job, const HwFile* file,
                               const HwCanvas* canvas) {
  HwLegacyFrame* frame =
      HwLegacyNewFrame(job->header.width, job->header.height);
  if (!frame) return HW_OUT_OF_MEMORY;
  HwStatus status = HwDecodeFrame(job, file, frame);
  if (status == HW_OK) status = HwRenderFrame(job, frame, canvas);
  HwLegacyFreeFrame(frame);
  return status;
}

static HwStatus DecodeColour(const HwJob* job, const HwFile* file,
                             const HwCanvas* canvas) {
  if (job->header.version == 1) return DecodeVersion1(job, file, canvas);
  return HW_NEWER;
}

HwStatus HwDecodeFile(const HwJob* job, const HwFile* file,
                      const HwCanvas* canvas) {
  const HwStatus status = DecodeColour(job, file, canvas);
  if (status != HW_OK || !HwHasAlphaTiles(&job->header)) return status;
  return HwDecodeAlpha(job, file, canvas);
}
