#include "library/encoder/choices.h"

#include "paper/encoder/tiles.h"

HwHeader HwHeaderFor(const HwEncoder* encoder, const HwSettings* settings,
                     const HwPixels* pixels, int lossless, int quality) {
  const int is_grey = HwColourCount(pixels) == 1;
  HwHeader header = {
      .version = HW_FORMAT_VERSION,
      .profile = settings->profile,
      .flags = (is_grey ? HW_FLAG_GREY : 0) |
               (HwHasAlpha(pixels) ? HW_FLAG_ALPHA : 0) |
               (encoder->engine_name.data ? HW_FLAG_OWN_ENGINE : 0),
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
    const HwModel* own = encoder->decoder.own_model;
    header.model = own ? HW_OWN_MODEL : kNewestModel;
    header.model_hash = own ? HwHashOf(own) : 0;
    header.tune = settings->tune;
    if (settings->grain) header.flags |= HW_FLAG_GRAIN;
    if (settings->chroma == HW_CHROMA_444 && !is_grey)
      header.flags |= HW_FLAG_FULL_CHROMA;
  } else {
    const int rows = encoder->tile_mb_rows;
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

HwLossySettings HwChooseLossy(const HwEncoder* encoder,
                              const HwSettings* settings,
                              const HwPixels* pixels, HwJob* job) {
  if (settings->chroma == HW_CHROMA_AUTO && HwWantsFullChroma(job, pixels))
    job->header.flags |= HW_FLAG_FULL_CHROMA;
  return (HwLossySettings){.sharp_yuv = settings->sharp_yuv,
                           .exact = settings->exact,
                           .disabled_tools = encoder->disabled_tools};
}

int HwAllowsRival(const HwEncoder* encoder, const HwSettings* settings) {
  return !settings->lossless && settings->profile == HW_PROFILE_GRAPH &&
         settings->chroma != HW_CHROMA_420 && !encoder->engine_name.data &&
         !encoder->skips_rival;
}
