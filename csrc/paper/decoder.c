// Runs libwebp's decoder with the learned transform hooked in.

#include "base/checksum.h"
#include "paper/hooks.h"
#include "paper/paper.h"
#include "paper/tile.h"
#include "src/dec/vp8i_dec.h"

// The decoder's hook_ points at `tile`, and its VP8Io's opaque at the whole.
typedef struct {
  HwPaperTile tile;
  HwLegacyFrame* frame;
} Context;

int HwHookResidual(const VP8Decoder* decoder, int mb_x, int block,
                   int has_coefficients, uint8_t* pixels) {
  const VP8MBData* data = decoder->thread_ctx_.mb_data_ + mb_x;
  if (!has_coefficients || data->imodes_[block] != B_DC_PRED ||
      decoder->hook_->job->hook_off) {
    return 0;
  }
  HwAddPaperResidual(decoder->hook_, mb_x, decoder->mb_y_,
                     data->coeffs_ + 16 * block, pixels, pixels);
  return 1;
}

static void RecordMacroblock(const VP8Decoder* decoder, int mb_x, int mb_y,
                             HwLegacyFrame* frame) {
  const VP8MBData* data = decoder->thread_ctx_.mb_data_ + mb_x;
  for (int n = 0; n < 16; ++n) {
    *HwLegacyCellAt(frame, 16 * mb_x + 4 * (n % 4), 16 * mb_y + 4 * (n / 4)) =
        (HwLegacyCell){.size = data->is_i4x4_ ? 4 : 16,
                       .mode = data->imodes_[data->is_i4x4_ ? n : 0],
                       .energy = data->non_zero_y_ >> (30 - 2 * n) & 3};
  }
  if (decoder->filter_type_ == 0) return;
  const VP8FInfo* filter = decoder->thread_ctx_.f_info_ + mb_x;
  if (filter->f_limit_ == 0) return;
  HwLegacyMacroblock* macroblock = HwMacroblockAt(frame, mb_x, mb_y);
  macroblock->edge_limit = filter->f_limit_ + 4;
  macroblock->interior_limit = filter->f_ilevel_;
  macroblock->variance_threshold = filter->hev_thresh_;
}

void HwHookDecoded(const VP8Decoder* decoder, int mb_x, const uint8_t* y,
                   const uint8_t* u, const uint8_t* v) {
  Context* context = (Context*)decoder->hook_;
  HwFinishPaperMacroblock(&context->tile, mb_x, decoder->mb_y_, y, u, v);
  RecordMacroblock(decoder, mb_x, context->tile.top / 16 + decoder->mb_y_,
                   context->frame);
}

static int StoreRows(const VP8Io* io) {
  Context* context = io->opaque;
  const HwLegacyPlane* planes = context->frame->planes;
  const int top = context->tile.top + io->mb_y;
  HwCopyBlock(io->y, io->y_stride, HwPixel(planes[0], 0, top), planes[0].stride,
              io->mb_w, io->mb_h);
  for (int p = 1; p < 3; ++p) {
    HwCopyBlock(p == 1 ? io->u : io->v, io->uv_stride,
                HwPixel(planes[p], 0, top / 2), planes[p].stride,
                (io->mb_w + 1) / 2, (io->mb_h + 1) / 2);
  }
  if (HwIsCancelled(context->tile.job)) context->tile.status = HW_CANCELLED;
  return context->tile.status == HW_OK;
}

static HwStatus RunLibwebp(Context* context, int height, const uint8_t* data,
                           size_t size) {
  const HwJob* job = context->tile.job;
  VP8Io io;
  VP8Decoder* decoder = VP8InitIo(&io) ? VP8New() : NULL;
  if (!decoder) return HW_OUT_OF_MEMORY;
  decoder->hook_ = &context->tile;
  io.data = data;
  io.data_size = size;
  io.opaque = context;
  io.put = StoreRows;
  io.bypass_filtering = job->unfiltered;
  int ok = VP8GetHeaders(decoder, &io) && io.width == job->header.width &&
           io.height == height;
  io.crop_bottom =
      16 * decoder->mb_h_;  // A seam's filter may read past the picture.
  ok = ok && VP8Decode(decoder, &io);
  const int out_of_memory = VP8Status(decoder) == VP8_STATUS_OUT_OF_MEMORY;
  VP8Delete(decoder);
  if (context->tile.status != HW_OK) return context->tile.status;
  return ok ? HW_OK : out_of_memory ? HW_OUT_OF_MEMORY : HW_DAMAGED;
}

HwStatus HwDecodePaperTile(const HwJob* job, int tile, const uint8_t* data,
                           size_t size, HwLegacyFrame* frame,
                           uint32_t* checksum) {
  Context context = {.frame = frame};
  HwStatus status = HwOpenPaperTile(job, tile, &context.tile);
  if (status != HW_OK) return status;
  status = RunLibwebp(&context, HwTileHeight(&job->header, tile), data, size);
  *checksum = HwFinishChecksum(context.tile.checksum);
  HwClosePaperTile(&context.tile);
  return status;
}

static void FilterSeam(HwLegacyFrame* frame, int mb_y) {
  const HwLegacyPlane* planes = frame->planes;
  for (int mb_x = 0; mb_x < frame->mb_columns; ++mb_x) {
    const HwLegacyMacroblock* mb = HwMacroblockAt(frame, mb_x, mb_y);
    if (mb->edge_limit == 0) continue;
    VP8VFilter16(HwPixel(planes[0], 16 * mb_x, 16 * mb_y), planes[0].stride,
                 mb->edge_limit, mb->interior_limit, mb->variance_threshold);
    VP8VFilter8(HwPixel(planes[1], 8 * mb_x, 8 * mb_y),
                HwPixel(planes[2], 8 * mb_x, 8 * mb_y), planes[1].stride,
                mb->edge_limit, mb->interior_limit, mb->variance_threshold);
  }
}

void HwFilterPaperSeams(const HwHeader* header, HwLegacyFrame* frame) {
  for (int tile = 1; tile < HwTileCount(header); ++tile)
    FilterSeam(frame, tile * header->tile_mb_rows);
}
