#include "paper/encoder/tiles.h"

#include <stdlib.h>

#include "base/checksum.h"
#include "base/threads.h"
#include "paper/encoder/encoder.h"
#include "src/enc/vp8i_enc.h"

// A tile starts with nothing to predict from or adapt to. These keep that loss
// under 0.5%.
enum { kTilePixels = 3000000, kLeastTileRows = 720 };
// Leaves 16 bytes a macroblock in VP8's 512 KiB for modes, however wide the
// picture.
enum { kMostTilePixels = 8000000 };

int HwChooseTileRows(int width, int height) {
  const int pixels = width * height;
  // An even number shares out better between cores.
  int count =
      HwMax(HwMin(pixels / kTilePixels, height / kLeastTileRows) & ~1, 1);
  if (pixels > kMostTilePixels * count)
    count = 2 * ((pixels - 1) / (2 * kMostTilePixels) + 1);
  return (height - 1) / (16 * count) + 1;
}

typedef struct {
  const HwJob* job;
  const HwSettings* settings;
  const HwPixels* pixels;
  HwBytes *colours, *alphas;
  HwAnalysis* analyses;  // Of each tile, and then the first has their sum.
  uint32_t* checksums;
} Work;

static int ImportColour(const HwPixels* pixels, WebPPicture* picture) {
  return (HwHasAlpha(pixels) ? WebPPictureImportRGBA : WebPPictureImportRGB)(
      picture, pixels->samples, pixels->stride);
}

// VP8 has no grey.
static int ImportGrey(const HwPixels* grey, WebPPicture* picture) {
  HwPixels colour = *grey;
  colour.channels += 2;
  colour.stride = HwRowBytes(&colour);
  uint8_t* next = malloc(colour.stride * colour.height);
  if (!(colour.samples = next)) return 0;
  for (int y = 0; y < grey->height; ++y) {
    const uint8_t* pixel = HwRowOf(grey, y);
    for (int x = 0; x < grey->width; ++x, pixel += grey->channels) {
      for (int c = 0; c < colour.channels; ++c) *next++ = pixel[c == 3];
    }
  }
  const int ok = ImportColour(&colour, picture);
  free((void*)colour.samples);
  return ok;
}

static int ImportTile(const Work* work, int tile, WebPPicture* picture) {
  const HwHeader* header = &work->job->header;
  HwPixels part = *work->pixels;
  part.samples = HwRowOf(&part, HwTileTop(header, tile));
  part.height = HwTileHeight(header, tile);
  const HwSettings* settings = work->settings;
  if (!WebPPictureInit(picture)) return 0;
  picture->width = part.width;
  picture->height = part.height;
  picture->use_argb = settings->sharp_yuv;
  int ok = (part.channels < 3 ? ImportGrey : ImportColour)(&part, picture);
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
  const HwSettings* settings = work->settings;
  WebPPicture picture;
  HwStatus status = HW_OUT_OF_MEMORY;
  if (ImportTile(work, tile, &picture)) {
    status = EncodeAlpha(&picture, settings->alpha_quality, job->header.method,
                         &work->alphas[tile]);
  }
  if (status == HW_OK) {
    ForgetAlpha(&picture);
    status = HwEncodePaperTile(job, work->analyses, tile, &picture,
                               &work->colours[tile], &work->checksums[tile]);
  }
  WebPPictureFree(&picture);
  return status;
}

HwStatus HwEncodeTiles(const HwJob* job, const HwSettings* settings,
                       const HwPixels* pixels, HwBytes* colours,
                       HwBytes* alphas, uint32_t* checksum) {
  const int tiles = HwTileCount(&job->header);
  Work work = {job,     settings, pixels,
               colours, alphas,   .checksums = calloc(tiles, sizeof(uint32_t))};
  if (!work.checksums) return HW_OUT_OF_MEMORY;
  HwStatus status = tiles > 1 ? AnalyseTogether(&work, tiles) : HW_OK;
  if (status == HW_OK) status = HwTryTasks(job, tiles, EncodeTile, &work);
  *checksum = HwJoinChecksums(work.checksums, tiles);
  free(work.analyses);
  free(work.checksums);
  return status;
}
