#include "library/decode.h"

#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"
#include "format1/alpha.h"
#include "legacy/legacy.h"
#include "lossless/lossless.h"
#include "lossy/lossy.h"
#include "paper/paper.h"

static const HwTileDecoder kTileDecoders[] = {
    [HW_PROFILE_PAPER] = {HwDecodePaperTile, HwFilterPaperSeams, NULL},
    [HW_PROFILE_GRAPH] = {HwLegacyDecodeTile, HwLegacyExtendPlanes,
                          HwLegacyFilterRows},
};

// One for each tile, which the caller frees; or NULL.
static HwSpan* ListChunks(const HwFile* file, int tag) {
  HwSpan* chunks = malloc(HwTileCount(&file->header) * sizeof(*chunks));
  if (chunks) HwFindChunks(file, tag, chunks);
  return chunks;
}

HwStatus HwLegacyDecodeFrame(const HwJob* job, const HwFile* file,
                             HwLegacyFrame* frame) {
  if (file->header.version != 1) return HW_BAD_ARGUMENT;
  HwSpan* chunks = ListChunks(file, kColourTag);
  if (!chunks) return HW_OUT_OF_MEMORY;
  const HwStatus status =
      HwDecodeTiles(job, &kTileDecoders[job->header.profile], chunks, frame);
  free(chunks);
  return status;
}

static HwStatus DecodeVersion1(const HwJob* job, const HwFile* file,
                               const HwCanvas* canvas) {
  const HwHeader* header = &job->header;
  HwLegacyFrame* frame = HwLegacyNewFrame(header->width, header->height);
  if (!frame) return HW_OUT_OF_MEMORY;
  HwStatus status = HwLegacyDecodeFrame(job, file, frame);
  if (status == HW_OK)
    status = HwRenderTiles(job, &kTileDecoders[header->profile], frame, canvas);
  HwLegacyFreeFrame(frame);
  if (status != HW_OK || !HwHasAlphaChunks(header)) return status;
  HwSpan* chunks = ListChunks(file, kAlphaTag);
  status = chunks ? HwDecodeWebpAlpha(job, chunks, canvas) : HW_OUT_OF_MEMORY;
  free(chunks);
  return status;
}

// A checksum, and then a grey picture of the lossless coder.
static HwStatus DecodeAlpha(const HwJob* job, HwSpan chunk,
                            const HwCanvas* canvas) {
  uint32_t stated, found;
  if (chunk.size < sizeof(stated)) return HW_DAMAGED;
  memcpy(&stated, chunk.data, sizeof(stated));
  const HwStatus status =
      HwDecodeLossless(job, chunk.data + sizeof(stated),
                       chunk.size - sizeof(stated), 1, canvas, &found);
  if (status != HW_OK) return status;
  return HwChecksumsMatch(found, stated) ? HW_OK : HW_BAD_CHECKSUM;
}

static HwStatus DecodeLossy(const HwJob* job, const HwFile* file, HwSpan colour,
                            const HwCanvas* canvas, uint32_t* checksum) {
  HwSpan chunk;
  if (HwFindChunks(file, kAlphaTag, &chunk)) {
    const HwStatus status = DecodeAlpha(job, chunk, canvas);
    if (status != HW_OK) return status;
  }
  return HwDecodeLossy(job, colour.data, colour.size, canvas, checksum);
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
