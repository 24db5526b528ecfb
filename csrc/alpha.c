#include "alpha.h"

#include <stdlib.h>
#include <string.h>

#include "common.h"
#include "src/dec/vp8i_dec.h"
#include "src/enc/vp8i_enc.h"

// Method 6 takes libwebp's lossless coder seconds a tile, for next to nothing.
enum { kMaxAlphaMethod = 5 };

HwStatus HwEncodeAlpha(WebPPicture* picture, int quality, int method,
                       HwBytes* coded) {
  WebPConfig config;
  VP8Encoder* encoder = calloc(1, sizeof(*encoder));
  int ok = encoder && WebPConfigInit(&config);
  if (ok) {
    config.alpha_quality = quality;
    config.method = HwMin(method, kMaxAlphaMethod);
    encoder->config_ = &config;
    encoder->pic_ = picture;
    VP8EncInitAlpha(encoder);
    ok = VP8EncStartAlpha(encoder);
    *coded = (HwBytes){encoder->alpha_data_, encoder->alpha_data_size_};
  }
  free(encoder);
  return ok ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwDecodeAlpha(const HwJob* job, int tile, const uint8_t* data,
                       size_t size, HwFrame* frame) {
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
