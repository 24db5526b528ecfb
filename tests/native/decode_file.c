#include "decode_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"

// Unlike the Python decoder's, to show that bands leave no trace in the pixels.
enum { kBandRows = 32 };

HwBytes ReadWholeFile(const char* path) {
  HwBytes bytes = {0};
  FILE* stream = fopen(path, "rb");
  if (!stream) return bytes;
  const long size = fseek(stream, 0, SEEK_END) ? -1 : ftell(stream);
  rewind(stream);
  if (size > 0) bytes.data = malloc(size);
  if (bytes.data) bytes.size = fread(bytes.data, 1, size, stream);
  fclose(stream);
  return bytes;
}

// The programs run from the repository's root. Models stay loaded until exit.
static const HwLegacyModel* Model(int number) {
  static HwLegacyModel* models[256];
  if (!models[number]) {
    char path[64];
    snprintf(path, sizeof(path), "hybridwebp/codec/models/graph-%d.bin",
             number);
    const HwBytes file = ReadWholeFile(path);
    models[number] = HwLegacyLoadModel(file.data, file.size);
  }
  return models[number];
}

static HwStatus DecodeChunks(const HwJob* job, const uint8_t* file, size_t size,
                             size_t position, HwLegacyFrame* frame,
                             uint32_t* checksum) {
  uint32_t checksums[(HW_MAX_SIDE + 15) / 16];
  int tiles = 0, alphas = 0;
  HwChunk chunk;
  while (HwNextChunk(file, size, &position, &chunk)) {
    // In a block of its own, so that a sanitizer sees a read past its end.
    uint8_t* data = malloc(chunk.size);
    if (!data) return HW_OUT_OF_MEMORY;
    memcpy(data, file + chunk.offset, chunk.size);
    HwStatus status = HW_OK;
    if (chunk.tag == 'T') {
      status =
          HwDecodeTile(job, tiles, data, chunk.size, frame, &checksums[tiles]);
      ++tiles;
    } else if (chunk.tag == 'A') {
      status = HwDecodeAlpha(job, alphas++, data, chunk.size, frame);
    }
    free(data);
    if (status != HW_OK) return status;
  }
  *checksum = HwJoinChecksums(checksums, tiles);
  return HW_OK;
}

static HwStatus Render(const HwJob* job, HwLegacyFrame* frame, uint8_t* rgba) {
  const size_t stride = 4 * (size_t)job->header.width;
  const int height = job->header.height;
  HwJoinTiles(job, frame);
  HwStatus status = HW_OK;
  for (int top = 0; top < height && status == HW_OK; top += kBandRows) {
    status = HwRenderBand(job, frame, top, HwMin(kBandRows, height - top),
                          rgba + top * stride);
  }
  return status;
}

HwStatus DecodeFile(const uint8_t* file, size_t size, int plain_kernels,
                    Decoded* decoded) {
  *decoded = (Decoded){0};
  size_t position;
  HwStatus status = HwParseContainer(file, size, &decoded->header, &position);
  if (status != HW_OK) return status;
  const HwHeader header = decoded->header;
  HwJob job = {.header = header, .plain_kernels = plain_kernels};
  if (header.profile == HW_PROFILE_GRAPH) {
    job.legacy_model = Model(header.model);
    if (!job.legacy_model) return HW_NEWER;
  }

  HwLegacyFrame* frame = HwLegacyNewFrame(header.width, header.height,
                                          header.flags & HW_FLAG_ALPHA);
  decoded->rgba = malloc(4 * (size_t)header.width * header.height);
  status = frame && decoded->rgba ? DecodeChunks(&job, file, size, position,
                                                 frame, &decoded->checksum)
                                  : HW_OUT_OF_MEMORY;
  if (status == HW_OK) status = Render(&job, frame, decoded->rgba);
  HwLegacyFreeFrame(frame);
  return status;
}
