#include "file/decode.h"

#include "file/alpha.h"
#include "file/container.h"
#include "file/tiles.h"
#include "file/webp_alpha.h"
#include "graph/graph.h"
#include "lossless/lossless.h"

static HwStatus DecodeVersion1(const HwJob* job, const HwFile* file,
                               const HwCanvas* canvas) {
  HwLegacyFrame* frame =
      HwLegacyNewFrame(job->header.width, job->header.height);
  if (!frame) return HW_OUT_OF_MEMORY;
  HwStatus status = HwLegacyDecodeFrame(job, file, frame);
  if (status == HW_OK) status = HwLegacyRenderFrame(job, frame, canvas);
  HwLegacyFreeFrame(frame);
  if (status != HW_OK || !HwHasAlphaChunks(&job->header)) return status;
  return HwDecodeWebpAlpha(job, file, canvas);
}

static HwStatus DecodeLossy(const HwJob* job, const HwFile* file, HwSpan colour,
                            const HwCanvas* canvas, uint32_t* checksum) {
  HwSpan chunk;
  if (HwFindChunks(file, kAlphaTag, &chunk)) {
    const HwStatus status = HwDecodeAlpha(job, chunk, canvas);
    if (status != HW_OK) return status;
  }
  return HwDecodeGraph(job, job->model, colour.data, colour.size, canvas,
                       checksum);
}

static HwStatus DecodeVersion2(const HwJob* job, const HwFile* file,
                               const HwCanvas* canvas) {
  const HwHeader* header = &job->header;
  HwSpan chunk;
  uint32_t checksum;
  HwFindChunks(file, kColourTag, &chunk);
  const HwStatus status =
      header->flags & HW_FLAG_LOSSLESS
          ? HwDecodeLossless(job, chunk.data, chunk.size,
                             HwChannelCount(header), canvas, &checksum)
          : DecodeLossy(job, file, chunk, canvas, &checksum);
  if (status != HW_OK) return status;
  return HwChecksumsMatch(checksum, header->checksum) ? HW_OK : HW_BAD_CHECKSUM;
}

HwStatus HwDecodeFile(const HwJob* job, const HwFile* file,
                      const HwCanvas* canvas) {
  return job->header.version == 1 ? DecodeVersion1(job, file, canvas)
                                  : DecodeVersion2(job, file, canvas);
}
