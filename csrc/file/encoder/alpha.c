#include "file/encoder/alpha.h"

#include <stdlib.h>

#include "common.h"
#include "src/enc/vp8i_enc.h"

// Method 6 takes libwebp's lossless coder seconds a tile, for next to nothing.
enum { kMaxAlphaMethod = 5 };

HwStatus HwEncodeWebpAlpha(WebPPicture* picture, int quality, int method,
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
