// Takes one picture to the coders that its settings name, and makes the file.

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "library/encoder/alpha.h"
#include "library/encoder/container.h"
#include "library/encoder/encoder.h"
#include "library/encoder/hidden.h"
#include "library/encoder/search.h"
#include "lossless/encoder/encode.h"
#include "lossy/encoder/encode.h"
#include "paper/encoder/tiles.h"

typedef struct {
  HwEncoder* encoder;
  const HwSettings* settings;
  const HwPicture* picture;
  HwPixels pixels;  // The picture's, or a copy without its hidden colours.
  HwBytes rival;    // The lossless file, if it could be the smaller.
} Still;

// With 4:2:0 wherever the encoder is free to choose.
static HwHeader HeaderOf(const Still* still, int lossless, int quality) {
  const HwSettings* settings = still->settings;
  const HwPixels* pixels = &still->pixels;
  const int is_grey = HwColourCount(pixels) == 1;
  HwHeader header = {
      .version = HW_FORMAT_VERSION,
      .profile = settings->profile,
      .flags = (is_grey ? HW_FLAG_GREY : 0) |
               (HwHasAlpha(pixels) ? HW_FLAG_ALPHA : 0) |
               (still->encoder->engine_name.data ? HW_FLAG_OWN_ENGINE : 0),
      .width = pixels->width,
      .height = pixels->height,
      .depth = pixels->depth,
      .tile_mb_rows = (pixels->height + 15) / 16,
      .K = settings->K,
      .method = settings->method,
      .quality = quality};
  if (lossless) {
    header.flags |= HW_FLAG_LOSSLESS;
  } else if (settings->profile == HW_PROFILE_GRAPH) {
    const HwModel* own = still->encoder->decoder.own_model;
    header.model = own ? HW_OWN_MODEL : kNewestModel;
    header.model_hash = own ? HwHashOf(own) : 0;
    header.tune = settings->tune;
    if (settings->grain) header.flags |= HW_FLAG_GRAIN;
    if (settings->chroma == HW_CHROMA_444 && !is_grey)
      header.flags |= HW_FLAG_FULL_CHROMA;
  } else {
    const int rows = still->encoder->tile_mb_rows;
    header.version = 1;
    header.tile_mb_rows =
        rows ? rows : HwChooseTileRows(header.width, header.height);
    header.model = settings->model;
    header.samples = settings->samples;
    header.rho = settings->rho;
    if (settings->solver == HW_SOLVER_LAGRANGIAN)
      header.flags |= HW_FLAG_LAGRANGIAN;
  }
  return header;
}

// Completes the job's header. There is room for a colour and an alpha chunk
// for each tile.
static HwStatus EncodeChunks(const Still* still, HwJob* job, HwBytes* colours,
                             HwBytes* alphas) {
  const HwSettings* settings = still->settings;
  const HwPixels* pixels = &still->pixels;
  HwHeader* header = &job->header;
  if (header->profile == HW_PROFILE_PAPER)
    return HwEncodeTiles(job, settings, pixels, colours, alphas,
                         &header->checksum);
  if (header->flags & HW_FLAG_LOSSLESS)
    return HwEncodeLossless(job, pixels, colours, &header->checksum);
  if (settings->chroma == HW_CHROMA_AUTO && HwWantsFullChroma(job, pixels))
    header->flags |= HW_FLAG_FULL_CHROMA;
  const HwLossySettings lossy = {
      .sharp_yuv = settings->sharp_yuv,
      .exact = settings->exact,
      .disabled_tools = still->encoder->disabled_tools};
  const HwStatus status =
      HwEncodeLossy(job, &lossy, pixels, colours, &header->checksum);
  if (status != HW_OK || !HwHasAlpha(pixels)) return status;
  return HwEncodeAlpha(job, settings->alpha_quality, pixels, alphas);
}

static HwStatus EncodeAs(const Still* still, HwHeader header, HwBytes* file) {
  *file = (HwBytes){0};
  const int tiles = HwTileCount(&header);
  HwBytes* chunks = calloc(2 * tiles, sizeof(*chunks));
  if (!chunks) return HW_OUT_OF_MEMORY;
  HwJob job;
  HwStatus status = HwStartJob(&still->encoder->decoder, &header, &job);
  if (status == HW_OK)
    status = EncodeChunks(still, &job, chunks, chunks + tiles);
  const HwContents contents = {
      job.header,
      still->picture->metadata,
      still->encoder->engine_name,
      .colours = chunks,
      .alphas = chunks + tiles,
      .colour_count = tiles,
      .alpha_count = HwHasAlphaChunks(&header) ? tiles : 0};
  if (status == HW_OK) status = HwWriteFile(&contents, file);
  for (int i = 0; i < 2 * tiles; ++i) free(chunks[i].data);
  free(chunks);
  return status;
}

// Whether it could be the smaller, and nothing asked for rules it out.
static int HasRival(const Still* still) {
  const HwSettings* settings = still->settings;
  return !settings->lossless && settings->profile == HW_PROFILE_GRAPH &&
         settings->chroma != HW_CHROMA_420 &&
         !still->encoder->engine_name.data && !still->encoder->skips_rival &&
         HwHasFewColours(&still->pixels);
}

static HwStatus EncodeAt(void* context, int quality, HwBytes* file) {
  const Still* still = context;
  const HwStatus status = EncodeAs(
      still, HeaderOf(still, still->settings->lossless, quality), file);
  if (status == HW_OK && still->rival.data && still->rival.size <= file->size) {
    memcpy(file->data, still->rival.data, still->rival.size);
    file->size = still->rival.size;
  }
  return status;
}

static double PsnrOf(const HwPicture* picture, const HwPixels* rgba) {
  const HwPixels* pixels = &picture->pixels;
  const HwPixels* source =
      picture->unrounded.samples ? &picture->unrounded : pixels;
  double squares = 0, count = 0;
  for (int y = 0; y < pixels->height; ++y) {
    const void *row = HwRowOf(pixels, y), *wanted = HwRowOf(source, y),
               *found = HwRowOf(rgba, y);
    for (int x = 0; x < pixels->width; ++x) {
      if (HwHasAlpha(pixels) && !HwAlphaAt(pixels, row, x)) continue;
      for (int c = 0; c < HwColourCount(source); ++c, ++count) {
        const double error = HwDeepSample(source, wanted, x, c) -
                             HwDeepSample(rgba, found, x, c);
        squares += error * error;
      }
    }
  }
  return squares ? 10 * log10(count / squares * UINT16_MAX * UINT16_MAX)
                 : INFINITY;
}

static HwStatus MeasurePsnr(void* context, HwBytes file, double* psnr) {
  const Still* still = context;
  HwPixels rgba = still->pixels;
  rgba.channels = 4;
  rgba.stride = HwRowBytes(&rgba);
  void* samples = calloc(rgba.height, rgba.stride);
  if (!(rgba.samples = samples)) return HW_OUT_OF_MEMORY;
  const HwStatus status =
      HwDecode(&still->encoder->decoder, file.data, file.size, rgba.depth,
               samples, rgba.stride, rgba.stride * rgba.height);
  if (status == HW_OK) *psnr = PsnrOf(still->picture, &rgba);
  free(samples);
  return status;
}

// Points `pixels` at a copy, which the caller frees. Returns NULL if there is
// no memory.
static void* CopySamples(HwPixels* pixels) {
  const size_t stride = HwRowBytes(pixels);
  uint8_t* copy = calloc(pixels->height, stride);
  for (int y = 0; copy && y < pixels->height; ++y)
    memcpy(copy + y * stride, HwRowOf(pixels, y), stride);
  pixels->samples = copy, pixels->stride = stride;
  return copy;
}

HwStatus HwEncodeStill(HwEncoder* encoder, const HwSettings* settings,
                       const HwPicture* picture, HwEncoded* file) {
  Still still = {encoder, settings, picture, .pixels = picture->pixels};
  const int erases = !settings->exact && !settings->lossless &&
                     HwHasHiddenPixels(&still.pixels);
  void* copy = NULL;
  if (erases && !encoder->owns_samples && !(copy = CopySamples(&still.pixels)))
    return HW_OUT_OF_MEMORY;
  if (erases) HwBlackenHidden(&still.pixels);
  HwStatus status = HW_OK;
  if (HasRival(&still))
    status =
        EncodeAs(&still, HeaderOf(&still, 1, HW_BEST_QUALITY), &still.rival);
  if (erases) HwFlattenHidden(&still.pixels);
  if (status == HW_OK)
    status = HwMeetTarget(&(HwSubject){EncodeAt, MeasurePsnr, &still}, settings,
                          file);
  free(still.rival.data);
  free(copy);
  return status;
}
