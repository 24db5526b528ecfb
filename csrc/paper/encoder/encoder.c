// Runs libwebp's encoder with the learned transform hooked in.

#include "paper/encoder/encoder.h"

#include "base/checksum.h"
#include "paper/hooks.h"
#include "paper/tile.h"
#include "src/enc/vp8i_enc.h"
#include "src/webp/format_constants.h"

// The picture's user_data.
typedef struct {
  HwPaperTile tile;
  const HwAnalysis* analysis_in;
  HwAnalysis* analysis_out;
} Context;

static HwPaperTile* HookedTile(const VP8EncIterator* it, int mode) {
  Context* context = it->enc_->pic_->user_data;
  const int hooked = mode == B_DC_PRED && !context->tile.job->hook_off;
  return hooked ? &context->tile : NULL;
}

int HwHookForward(const void* iterator, int mode, const uint8_t* source,
                  const uint8_t* prediction, int16_t coefficients[16]) {
  const VP8EncIterator* it = iterator;
  HwPaperTile* tile = HookedTile(it, mode);
  if (!tile) return 0;
  uint8_t pixels[16];
  int16_t residual[16];
  HwCopyBlock(source, BPS, pixels, 4, 4, 4);
  for (int i = 0; i < 16; ++i) residual[i] = pixels[i] - prediction[0];
  tile->kernels->product(HwPaperTransform(tile, it->x_, it->y_)->forward,
                         residual, 16, 16, kBasisBits - 1, coefficients);
  return 1;
}

int HwHookInverse(const void* iterator, int mode, const uint8_t* prediction,
                  const int16_t coefficients[16], uint8_t* out) {
  const VP8EncIterator* it = iterator;
  HwPaperTile* tile = HookedTile(it, mode);
  if (!tile) return 0;
  HwAddPaperResidual(tile, it->x_, it->y_, coefficients, prediction, out);
  return 1;
}

void HwHookEncoded(const void* iterator) {
  const VP8EncIterator* it = iterator;
  Context* context = it->enc_->pic_->user_data;
  HwFinishPaperMacroblock(&context->tile, it->x_, it->y_,
                          it->yuv_out_ + Y_OFF_ENC, it->yuv_out_ + U_OFF_ENC,
                          it->yuv_out_ + V_OFF_ENC);
}

void HwHookAnalysed(VP8Encoder* encoder, int* histogram) {
  Context* context = encoder->pic_->user_data;
  const size_t size = HW_ALPHA_LEVELS * sizeof(*histogram);
  if (context->analysis_out) {
    memcpy(context->analysis_out->luma_histogram, histogram, size);
    context->analysis_out->chroma_total =
        encoder->uv_alpha_ * encoder->mb_w_ * encoder->mb_h_;
    context->tile.status = HW_CANCELLED;  // The rest is not wanted.
  } else if (context->analysis_in) {
    int count = 0;
    memcpy(histogram, context->analysis_in->luma_histogram, size);
    for (int i = 0; i < HW_ALPHA_LEVELS; ++i) count += histogram[i];
    encoder->uv_alpha_ = context->analysis_in->chroma_total / count;
  }
}

static int KeepGoing(int percent, const WebPPicture* picture) {
  (void)percent;
  Context* context = picture->user_data;
  if (HwIsCancelled(context->tile.job)) context->tile.status = HW_CANCELLED;
  return context->tile.status == HW_OK;
}

static HwStatus RunLibwebp(Context* context, WebPPicture* picture,
                           WebPMemoryWriter* writer) {
  const HwHeader* header = &context->tile.job->header;
  WebPConfig config;
  WebPMemoryWriterInit(writer);
  if (!WebPConfigInit(&config)) return HW_OUT_OF_MEMORY;
  config.quality = header->quality / 100.0f;
  config.method = header->method;
  picture->user_data = context;
  picture->progress_hook = KeepGoing;
  picture->writer = WebPMemoryWrite;
  picture->custom_ptr = writer;
  const int ok = WebPEncode(&config, picture);
  if (context->tile.status != HW_OK) return context->tile.status;
  // Tiles are too small to overflow a partition, which leaves only memory.
  return ok ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwAnalysePaperTile(const HwJob* job, WebPPicture* picture,
                            HwAnalysis* analysis) {
  Context context = {.analysis_out = analysis};
  HwStatus status = HwOpenPaperTile(job, 0, &context.tile);
  if (status != HW_OK) return status;
  WebPMemoryWriter writer;
  status = RunLibwebp(&context, picture, &writer);
  WebPMemoryWriterClear(&writer);
  HwClosePaperTile(&context.tile);
  return status == HW_CANCELLED && !HwIsCancelled(job) ? HW_OK : status;
}

HwStatus HwEncodePaperTile(const HwJob* job, const HwAnalysis* analysis,
                           int tile, WebPPicture* picture, HwBytes* coded,
                           uint32_t* checksum) {
  Context context = {.analysis_in = analysis};
  HwStatus status = HwOpenPaperTile(job, tile, &context.tile);
  if (status != HW_OK) return status;
  WebPMemoryWriter writer;
  status = RunLibwebp(&context, picture, &writer);
  *coded = (HwBytes){writer.mem, writer.size};
  *checksum = HwFinishChecksum(context.tile.checksum);
  if (status == HW_OK) {
    const size_t wrapper = RIFF_HEADER_SIZE + CHUNK_HEADER_SIZE;
    coded->size -= wrapper;
    memmove(writer.mem, writer.mem + wrapper, coded->size);
  }
  HwClosePaperTile(&context.tile);
  return status;
}
