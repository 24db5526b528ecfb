#include "lossless/encoder/webp/image.h"

#include "base/pages.h"
#include "lossless/encoder/webp/codes.h"
#include "lossless/encoder/webp/search.h"

typedef struct {
  VP8LBitWriter* bits;
  HwCounts counts[kMostGroups];
  HwCodes codes[kMostGroups];
} Writer;

// A writer that grows by itself holds its bytes twice while it does.
static int Reserve(VP8LBitWriter* bits, size_t more_bytes) {
  enum { kSlack = 16 };
  VP8LBitWriter larger;
  const int ok = VP8LBitWriterInit(&larger, VP8LBitWriterNumBytes(bits) +
                                                more_bytes + kSlack) &&
                 VP8LBitWriterClone(bits, &larger);
  if (ok) VP8LBitWriterSwap(bits, &larger);
  VP8LBitWriterWipeOut(&larger);
  return ok;
}

HW_INLINE void Put(void* visitor, int tile, int group, HwSymbol symbol) {
  (void)tile;
  const Writer* writer = visitor;
  const HwCodes* codes = &writer->codes[group];
  VP8LPutBits(writer->bits, codes->words[symbol.number],
              codes->lengths[symbol.number]);
  VP8LPutBits(writer->bits, symbol.extra, symbol.extra_bits);
}

// The notes make room for the stream as it grows.
static void WriteSymbols(const HwWebpImage* image, const HwScheme* scheme,
                         Writer* writer) {
  enum { kBatch = 1 << 15 };
  HwProgress progress = {.cache.bits = scheme->cache_bits};
  for (int end = 0; end < image->width * image->height;) {
    end = HwMin(end + kBatch, image->width * image->height);
    HwWalkUpTo(image, scheme, end, &progress, Put, writer);
    HwForgetPages(image->notes, sizeof(*image->notes) * end);
  }
}

static HwStatus Write(const HwWebpImage* image, const HwResult* best,
                      VP8LBitWriter* bits) {
  const HwScheme* scheme = &best->scheme;
  VP8LPutBits(bits, scheme->cache_bits > 0, 1);
  if (scheme->cache_bits) VP8LPutBits(bits, scheme->cache_bits, 4);
  if (!HwWriteMap(image, scheme, bits) || !Reserve(bits, best->bits / 8))
    return HW_OUT_OF_MEMORY;
  Writer* writer = HwMapPages(sizeof(*writer));
  if (!writer) return HW_OUT_OF_MEMORY;
  writer->bits = bits;
  HwCountGroups(image, scheme, writer->counts);
  for (int group = 0; group < scheme->groups; ++group)
    HwMakeCodes(&writer->counts[group], scheme->cache_bits,
                &writer->codes[group], bits);
  WriteSymbols(image, scheme, writer);
  HwUnmapPages(writer);
  return HwIsCancelled(image->job) ? HW_CANCELLED : HW_OK;
}

// Fills the image's notes and near distances. Returns 0 after a failure.
static int FindMatches(HwWebpImage* image) {
  // Left and up to the pixels whose distances have the shortest codes.
  static const int8_t kNear[kNearCount][2] = {{0, 1}, {1, 0}, {1, 1}, {-1, 1}};
  for (int i = 0; i < kNearCount; ++i)
    image->near[i] = HwMax(kNear[i][0] + kNear[i][1] * image->width, 1);
  const VP8LEncoder* encoder = image->encoder;
  VP8LHashChain chain = {image->notes, image->width * image->height};
  int percent = 0;
  if (!VP8LHashChainFill(&chain, encoder->config_->quality, image->argb,
                         image->width, image->height, 0, encoder->pic_, 100,
                         &percent))
    return 0;
  for (int at = 0; at < chain.size_; ++at) image->notes[at] &= ~MAX_LENGTH;
  return 1;
}

HwStatus HwWriteWebpImage(const HwJob* job, int rounds, size_t size_to_beat,
                          VP8LEncoder* encoder, VP8LBitWriter* bits) {
  HwWebpImage image = {.job = job,
                       .encoder = encoder,
                       .argb = encoder->argb_,
                       .width = encoder->current_width_,
                       .height = encoder->pic_->height};
  image.notes = HwMapPages(sizeof(*image.notes) * image.width * image.height);
  HwResult best;
  HwStatus status =
      image.notes && FindMatches(&image) ? HW_OK : HW_OUT_OF_MEMORY;
  if (status == HW_OK)
    status = HwSearchSchemes(&image, rounds, size_to_beat, &best);
  if (status == HW_OK) status = Write(&image, &best, bits);
  HwUnmapPages(image.notes);
  return status;
}
