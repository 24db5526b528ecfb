// Takes a tile from RGB to the encoder of its profile.

#include "src/webp/encode.h"

#include <stdlib.h>

#include "common.h"
#include "file/encoder/alpha.h"
#include "legacy/encoder/source.h"
#include "paper/encoder/encoder.h"

static int ImportTile(const HwJob* job, const HwEncoderSettings* settings,
                      int tile, const uint8_t* pixels, WebPPicture* picture) {
  if (!WebPPictureInit(picture)) return 0;
  picture->width = job->header.width;
  picture->height = HwTileHeight(&job->header, tile);
  picture->use_argb = settings->sharp_yuv;
  int ok = job->header.flags & HW_FLAG_ALPHA
               ? WebPPictureImportRGBA(picture, pixels, 4 * picture->width)
               : WebPPictureImportRGB(picture, pixels, 3 * picture->width);
  if (ok && settings->sharp_yuv) ok = WebPPictureSharpARGBToYUVA(picture);
  if (ok && !settings->exact) WebPCleanupTransparentArea(picture);
  return ok;
}

// Keeps WebPEncode from coding the alpha plane a second time.
static void ForgetAlpha(WebPPicture* picture) {
  picture->a = NULL;
  picture->colorspace = WEBP_YUV420;
}

HwStatus HwAnalyseTile(const HwJob* job, const HwEncoderSettings* settings,
                       int tile, const uint8_t* pixels, HwAnalysis* analysis) {
  WebPPicture picture;
  HwStatus status = HW_OUT_OF_MEMORY;
  if (ImportTile(job, settings, tile, pixels, &picture)) {
    ForgetAlpha(&picture);
    status = HwAnalysePaperTile(job, &picture, analysis);
  }
  WebPPictureFree(&picture);
  return status;
}

// `picture` is NULL where libwebp's conversion has nothing to add.
static HwStatus EncodeGraph(const HwJob* job, const HwEncoderSettings* settings,
                            int tile, const uint8_t* pixels,
                            const WebPPicture* picture, HwCodedTile* coded) {
  const HwHeader* header = &job->header;
  HwLegacySource source;
  int ok = HwLegacyNewSource(header->width, HwTileHeight(header, tile),
                             header->flags & HW_FLAG_GREY, &source);
  if (ok && picture && !source.grey) {
    HwLegacyImportPicture(picture, &source);
  } else if (ok) {
    ok = HwLegacyImportPixels(pixels, header->flags & HW_FLAG_ALPHA ? 4 : 3,
                              &source);
  }
  const HwStatus status =
      ok ? HwLegacyEncodeTile(job, settings, tile, &source, coded)
         : HW_OUT_OF_MEMORY;
  HwLegacyFreeSource(&source);
  return status;
}

HwStatus HwEncodeTile(const HwJob* job, const HwEncoderSettings* settings,
                      int tile, const uint8_t* pixels, HwCodedTile* coded) {
  *coded = (HwCodedTile){0};
  const int paper = job->header.profile == HW_PROFILE_PAPER;
  if (!paper && !settings->sharp_yuv && !(job->header.flags & HW_FLAG_ALPHA) &&
      !(settings->disabled_tools & HW_TOOL_FINE_SOURCE)) {
    return EncodeGraph(job, settings, tile, pixels, NULL, coded);
  }
  WebPPicture picture;
  HwStatus status = HW_OUT_OF_MEMORY;
  if (ImportTile(job, settings, tile, pixels, &picture)) {
    status = HwEncodeAlpha(&picture, settings->alpha_quality,
                           job->header.method, &coded->alpha);
  }
  if (status == HW_OK) {
    const int hides_colour = picture.a && !settings->exact;
    const int coarse = settings->sharp_yuv || hides_colour ||
                       settings->disabled_tools & HW_TOOL_FINE_SOURCE;
    ForgetAlpha(&picture);
    status = paper ? HwEncodePaperTile(job, settings, tile, &picture, coded)
                   : EncodeGraph(job, settings, tile, pixels,
                                 coarse ? &picture : NULL, coded);
  }
  WebPPictureFree(&picture);
  return status;
}

void HwFreeCodedTile(HwCodedTile* coded) {
  free(coded->colour.data);
  free(coded->alpha.data);
  *coded = (HwCodedTile){0};
}
