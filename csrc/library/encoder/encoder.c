// The functions of hybridwebp_encode.h.

#include "library/encoder/encoder.h"

#include <stdlib.h>

#include "library/models.h"

HwSettings HwDefaultSettings(void) {
  return (HwSettings){.quality = 75,
                      .method = 4,
                      .K = 4,
                      .profile = HW_PROFILE_GRAPH,
                      .alpha_quality = 100,
                      .samples = 45};
}

static int IsWithin(double value, double low, double high) {
  return value >= low && value <= high;
}

static const char* CheckRanges(const HwSettings* settings) {
  const struct {
    double value, low, high;
    const char* rule;
  } ranges[] = {
      {settings->quality, 0, 100, "quality must be from 0 to 100"},
      {settings->psnr, 0, 99, "psnr must be from 0 to 99"},
      {settings->method, 0, 6, "method must be from 0 to 6"},
      {settings->K, 0, 16, "K must be from 0 to 16"},
      {settings->profile, 0, HW_PROFILE_GRAPH, "profile is no HW_PROFILE_*"},
      {settings->tune, 0, HW_TUNE_PSNR, "tune is no HW_TUNE_*"},
      {settings->chroma, 0, HW_CHROMA_444, "chroma is no HW_CHROMA_*"},
      {settings->alpha_quality, 0, 100, "alpha_quality must be from 0 to 100"},
      {settings->model, 0, HW_MODEL_DCT, "model is no HW_MODEL_*"},
      {settings->samples, 1, HW_MAX_SAMPLES, "samples must be from 1 to 48"},
      {settings->solver, 0, HW_SOLVER_LAGRANGIAN, "solver is no HW_SOLVER_*"},
      {settings->rho, 0, HW_MAX_RHO, "rho must be from 0 to 65025"},
  };
  for (size_t i = 0; i < sizeof(ranges) / sizeof(*ranges); ++i) {
    if (!IsWithin(ranges[i].value, ranges[i].low, ranges[i].high))
      return ranges[i].rule;
  }
  return NULL;
}

const char* HwCheckSettings(const HwSettings* settings) {
  if (!settings) return "there are no settings";
  if (!!settings->size + !!settings->psnr + !!settings->lossless > 1)
    return "give only one of size, psnr and lossless";
  if (settings->profile == HW_PROFILE_PAPER &&
      (settings->lossless || settings->tune == HW_TUNE_PSNR ||
       settings->chroma == HW_CHROMA_444))
    return "the paper profile is lossy, has 4:2:0 and is not tuned for PSNR";
  if (settings->lossless &&
      (settings->chroma == HW_CHROMA_420 || settings->alpha_quality < 100))
    return "a lossless file keeps all of chroma and alpha";
  if (settings->grain &&
      (settings->lossless || settings->profile == HW_PROFILE_PAPER))
    return "only a lossy file of the graph profile can have grain";
  return CheckRanges(settings);
}

HwEncoder* HwNewEncoder(int threads) {
  HwEncoder* encoder = malloc(sizeof(*encoder));
  if (encoder)
    *encoder = (HwEncoder){.decoder = {UINT64_MAX, .job.threads = threads}};
  return encoder;
}

void HwFreeEncoder(HwEncoder* encoder) {
  if (encoder) HwFreeModels(&encoder->decoder);
  free(encoder);
}

static int AreReadable(const HwPixels* pixels) {
  return pixels->samples && pixels->width > 0 && pixels->height > 0 &&
         IsWithin(pixels->channels, 1, 4) &&
         (pixels->depth == 8 || pixels->depth == 16) &&
         ((uintptr_t)pixels->samples | pixels->stride) % (pixels->depth / 8) ==
             0 &&
         pixels->stride >= HwRowBytes(pixels);
}

static int IsWellFormed(const HwPicture* picture) {
  const HwPixels *pixels = &picture->pixels, *unrounded = &picture->unrounded;
  const int primaries = picture->metadata.primaries,
            transfer = picture->metadata.transfer;
  if ((primaries || transfer) &&
      !(IsWithin(primaries, 1, 255) && IsWithin(transfer, 1, 255)))
    return 0;
  return AreReadable(pixels) &&
         (!unrounded->samples ||
          (AreReadable(unrounded) && unrounded->width == pixels->width &&
           unrounded->height == pixels->height));
}

HwStatus HwCheckPicture(const HwSettings* settings, const HwPicture* picture) {
  const HwPixels* pixels = &picture->pixels;
  const int is_paper = settings->profile == HW_PROFILE_PAPER;
  if (!IsWellFormed(picture) || (is_paper && pixels->depth != 8))
    return HW_BAD_ARGUMENT;
  const int limit = is_paper ? HW_MAX_VP8_SIDE : HW_MAX_SIDE;
  return HwMax(pixels->width, pixels->height) > limit ? HW_TOO_LARGE : HW_OK;
}

HwStatus HwEncode(HwEncoder* encoder, const HwSettings* settings,
                  const HwPicture* picture, HwEncoded* file) {
  if (file) *file = (HwEncoded){0};
  if (!encoder || !picture || !file || HwCheckSettings(settings))
    return HW_BAD_ARGUMENT;
  const HwStatus status = HwCheckPicture(settings, picture);
  return status == HW_OK ? HwEncodeStill(encoder, settings, picture, file)
                         : status;
}

void HwFreeEncoded(HwEncoded* file) {
  if (!file) return;
  free(file->data);
  *file = (HwEncoded){0};
}
