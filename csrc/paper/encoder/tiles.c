#include "paper/encoder/tiles.h"

#include <stdlib.h>

#include "base/checksum.h"
#include "base/threads.h"
#include "paper/encoder/encoder.h"
#include "src/enc/vp8i_enc.h"

typedef struct {
  const HwJob* job;
  const HwEncoderSettings* settings;
  const HwPixels* pixels;
  HwCodedPicture* coded;
  HwAnalysis* analyses;  // Of each tile, and then the first has their sum.
  uint32_t* checksums;
} Work;

static int ImportTile(const Work* work, int tile, WebPPicture* picture) {
  const HwHeader* header = &work->job->header;
  HwPixels part = *work->pixels;
  part.samples = HwRowOf(&part, HwTileTop(header, tile));
  part.height = HwTileHeight(header, tile);
  const HwEncoderSettings* settings = work->settings;
  if (!WebPPictureInit(picture)) return 0;
  picture->width = part.width;
  picture->height = part.height;
  picture->use_argb = settings->sharp_yuv;
  int ok = part.channels == 4
               ? WebPPictureImportRGBA(picture, part.samples, part.stride)
               : WebPPictureImportRGB(picture, part.samples, part.stride);
  if (ok && settings->sharp_yuv) ok = WebPPictureSharpARGBToYUVA(picture);
  if (ok && !settings->exact) WebPCleanupTransparentArea(picture);
  return ok;
}

// Method 6 takes libwebp's lossless coder seconds a tile, for next to nothing.
enum { kMaxAlphaMethod = 5 };

// Leaves `coded` empty if the picture is opaque.
static HwStatus EncodeAlpha(WebPPicture* picture, int quality, int method,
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

// Keeps WebPEncode from coding the alpha plane a second time.
static void ForgetAlpha(WebPPicture* picture) {
  picture->a = NULL;
  picture->colorspace = WEBP_YUV420;
}

static HwStatus AnalyseTile(void* context, int tile) {
  const Work* work = context;
  WebPPicture picture;
  HwStatus status = HW_OUT_OF_MEMORY;
  if (ImportTile(work, tile, &picture)) {
    ForgetAlpha(&picture);
    status = HwAnalysePaperTile(work->job, &picture, &work->analyses[tile]);
  }
  WebPPictureFree(&picture);
  return status;
}

// libwebp picks quantisers relative to the rest of what it sees, which would
// show as seams.
static HwStatus AnalyseTogether(Work* work, int tiles) {
  HwAnalysis* analyses = work->analyses = calloc(tiles, sizeof(*analyses));
  if (!analyses) return HW_OUT_OF_MEMORY;
  const HwStatus status = HwTryTasks(work->job, tiles, AnalyseTile, work);
  for (int tile = 1; tile < tiles; ++tile) {
    analyses->chroma_total += analyses[tile].chroma_total;
    for (int i = 0; i < HW_ALPHA_LEVELS; ++i) {
      analyses->luma_histogram[i] += analyses[tile].luma_histogram[i];
    }
  }
  return status;
}

static HwStatus EncodeTile(void* context, int tile) {
  const Work* work = context;
  const HwJob* job = work->job;
  const HwEncoderSettings* settings = work->settings;
  WebPPicture picture;
  HwStatus status = HW_OUT_OF_MEMORY;
  if (ImportTile(work, tile, &picture)) {
    status = EncodeAlpha(&picture, settings->alpha_quality, job->header.method,
                         &work->coded->alphas[tile]);
  }
  if (status == HW_OK) {
    ForgetAlpha(&picture);
    status =
        HwEncodePaperTile(job, work->analyses, tile, &picture,
                          &work->coded->colours[tile], &work->checksums[tile]);
  }
  WebPPictureFree(&picture);
  return status;
}

HwStatus HwEncodeTiles(const HwJob* job, const HwEncoderSettings* settings,
                       const HwPixels* pixels, HwCodedPicture* coded) {
  const int tiles = coded->tiles;
  Work work = {job,   settings, pixels,
               coded, NULL,     calloc(tiles, sizeof(uint32_t))};
  if (!work.checksums) return HW_OUT_OF_MEMORY;
  HwStatus status = tiles > 1 ? AnalyseTogether(&work, tiles) : HW_OK;
  if (status == HW_OK) status = HwTryTasks(job, tiles, EncodeTile, &work);
  coded->checksum = HwJoinChecksums(work.checksums, tiles);
  free(work.analyses);
  free(work.checksums);
  return status;
}
