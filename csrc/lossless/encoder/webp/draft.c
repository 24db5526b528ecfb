#include "lossless/encoder/webp/draft.h"

void HwOpenDraft(const HwWebpImage* image, HwDraft* draft) {
  const int tile_bits = image->encoder->histo_bits_,
            columns = VP8LSubSampleSize(image->width, tile_bits);
  draft->image = image;
  draft->scheme =
      (HwScheme){.parse = kWithoutCopies,
                 .tile_bits = tile_bits,
                 .columns = columns,
                 .tiles = columns * VP8LSubSampleSize(image->height, tile_bits),
                 .groups = 1};
  draft->status =
      VP8LBitWriterInit(&draft->scratch, 0) ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwCloseDraft(HwDraft* draft) {
  VP8LBitWriterWipeOut(&draft->scratch);
  return draft->status;
}

void HwCountSymbols(HwDraft* draft) {
  if (draft->status == HW_OK)
    HwCountGroups(draft->image, &draft->scheme, draft->counts);
  if (HwIsCancelled(draft->image->job)) draft->status = HW_CANCELLED;
}

// Empties the scratch writer, and returns how much it held.
static int TakeScratchBits(HwDraft* draft) {
  VP8LBitWriter* scratch = &draft->scratch;
  const int bits = 8 * (scratch->cur_ - scratch->buf_) + scratch->used_;
  if (scratch->error_) draft->status = HW_OUT_OF_MEMORY;
  scratch->cur_ = scratch->buf_, scratch->bits_ = scratch->used_ = 0;
  return bits;
}

void HwMeasureMap(HwDraft* draft) {
  if (draft->status != HW_OK) return;
  if (!HwWriteMap(draft->image, &draft->scheme, &draft->scratch))
    draft->status = HW_OUT_OF_MEMORY;
  draft->scheme.map_bits = TakeScratchBits(draft);
}

static int ExtraBitsOf(int symbol) {
  const int prefix = symbol >= kDistances ? symbol - kDistances
                     : symbol < kCached   ? symbol - kLengths
                                          : 0;
  return HwMax(prefix / 2 - 1, 0);
}

int64_t HwGroupBits(HwDraft* draft, const HwCounts* counts) {
  if (draft->status != HW_OK) return 0;
  HwCodes codes;
  HwMakeCodes(counts, draft->scheme.cache_bits, &codes, &draft->scratch);
  int64_t bits = TakeScratchBits(draft);
  for (int s = 0; s < kAllSymbols; ++s)
    bits += (int64_t)counts->of[s] * (codes.lengths[s] + ExtraBitsOf(s));
  return bits;
}

int64_t HwDraftBits(HwDraft* draft) {
  int64_t bits = draft->scheme.map_bits;
  for (int group = 0; group < draft->scheme.groups; ++group)
    bits += HwGroupBits(draft, &draft->counts[group]);
  return bits;
}
