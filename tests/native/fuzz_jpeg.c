// The libFuzzer target for the JPEG parser. Whatever it accepts must come back.

#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"
#include "decode_file.h"
#include "jpeg/parts/encoder/split.h"
#include "library/encoder/encoder.h"

// Modelling is a hundred times slower than parsing, so only some files get it.
enum { kModelledOneIn = 32, kMostModelledBlocks = 256, kMostGrowth = 30 };

static void Require(int holds) {
  if (!holds) abort();
}

static int HaveSameBlocks(const HwJpegFrame* a, const HwJpegFrame* b) {
  int same = a->count == b->count;
  for (int i = 0; same && i < a->count; ++i) {
    const HwComponent *first = &a->components[i], *second = &b->components[i];
    same = first->columns == second->columns && first->rows == second->rows &&
           !memcmp(first->steps, second->steps, sizeof(first->steps));
  }
  return same;
}

// Returns whether the parts give the file back.
static int SplitAndJoin(HwSpan jpeg, HwJpegParts* parts) {
  if (!parts->frame.is_modelled || HwSplitJpeg(jpeg, parts) != HW_OK) return 0;
  HwJpegFrame frame;
  Require(HwReadJpegFrame(parts->skeleton, &frame) && frame.is_modelled &&
          HaveSameBlocks(&frame, &parts->frame));
  uint8_t* joined = malloc(jpeg.size);
  const int is_same = HwJoinJpeg(parts, joined, jpeg.size) == HW_OK &&
                      !memcmp(joined, jpeg.data, jpeg.size);
  free(joined);
  return is_same;
}

static void StoreAndRebuild(HwSpan jpeg, int has_parts, int K) {
  HwEncoder encoder = {
      {UINT64_MAX, .job = {.jpeg_model = JpegModel(), .threads = 1}},
      .owns_samples = 0};
  HwSettings settings = HwDefaultSettings();
  settings.K = K;
  HwEncoded file;
  Require(HwEncodeJpeg(&encoder, &settings, jpeg.data, jpeg.size, &file) ==
          HW_OK);
  Require(file.size <= jpeg.size + kMostGrowth);
  Decoded back;
  Require(DecodeFile(&encoder.decoder, file.data, file.size, 0, &back) ==
          HW_OK);
  Require(back.size == jpeg.size && !memcmp(back.rgba, jpeg.data, jpeg.size));
  HwFile parsed;
  HwParseFile(file.data, file.size, &parsed);
  Require(has_parts || !parsed.jpeg.strips);
  free(back.rgba);
  HwFreeEncoded(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const HwSpan jpeg = {data, size};
  HwJpegParts parts = {0};
  if (!HwReadJpegFrame(jpeg, &parts.frame)) return 0;
  const int has_parts = SplitAndJoin(jpeg, &parts);
  const int is_quick = !parts.frame.is_modelled ||
                       HwCountBlocks(&parts.frame) <= kMostModelledBlocks;
  HwFreeJpegParts(&parts);
  const uint32_t dice = HwCrc32(data, size);
  if (is_quick && dice % kModelledOneIn == 0)
    StoreAndRebuild(jpeg, has_parts, dice >> 29 ? 4 : 16);
  return 0;
}
