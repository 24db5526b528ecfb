// Decodes alpha: the payload of WebP's ALPH chunk.

#include <string.h>

#include "common.h"
#include "src/dec/vp8i_dec.h"

HwStatus HwDecodeAlpha(const HwJob* job, int tile, const uint8_t* data,
                       size_t size, HwLegacyFrame* frame) {
  const int width = job->header.width;
  const int height = HwTileHeight(&job->header, tile);
  const size_t count = (size_t)width * height;
  uint8_t* out = frame->alpha + (size_t)width * HwTileTop(&job->header, tile);
  if (size == 0) {
    memset(out, 255, count);
    return HW_OK;
  }
  VP8Decoder* decoder = VP8New();
  if (!decoder) return HW_OUT_OF_MEMORY;
  decoder->alpha_data_ = data;
  decoder->alpha_data_size_ = size;
  const VP8Io io = {.width = width,
                    .height = height,
                    .crop_right = width,
                    .crop_bottom = height};
  const uint8_t* alpha = VP8DecompressAlphaRows(decoder, &io, 0, height);
  if (alpha) memcpy(out, alpha, count);
  VP8Delete(decoder);
  return alpha ? HW_OK : HW_DAMAGED;
}
