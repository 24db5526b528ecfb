#include "lossless/encoder/reel.h"

#include <string.h>

#include "base/encoder/range.h"
#include "lossless/encoder/encode.h"
#include "lossless/encoder/encoders.h"
#include "lossless/reel/scene.h"

// While graphs win on what looks filmed, patterns try only one frame in so
// many.
enum { kFramesBetweenTrials = 16 };
// Patterns start afresh after a frame on graphs, so those must lead by this.
static const float kLeadOfGraphs = 0.9f;
static const float kLeastFilmedBytes = 0.03f;  // For a sample.

struct HwReelEncoder {
  HwReel reel;
  int wins_of_graphs;  // In a row.
};

HwReelEncoder* HwNewReelEncoder(const HwJob* job, int channels) {
  HwReelEncoder* encoder = calloc(1, sizeof(*encoder));
  if (!encoder || HwStartReel(&encoder->reel, job, channels, channels))
    return encoder;
  HwFreeReelEncoder(encoder);
  return NULL;
}

void HwFreeReelEncoder(HwReelEncoder* encoder) {
  HwEndReel(&encoder->reel);
  free(encoder);
}

// Returns whether there are any.
static int FindChanges(HwReel* reel, const HwPixels* frame) {
  const size_t row_bytes = reel->shown.stride,
               block_bytes = row_bytes / frame->width * kBlockSide;
  int has_any = 0;
  memset(reel->changes, 0, reel->columns * reel->rows);
  for (int y = 0; y < frame->height; ++y) {
    const uint8_t *row = HwRowOf(frame, y), *shown = HwRowOf(&reel->shown, y);
    if (!memcmp(row, shown, row_bytes)) continue;
    has_any = 1;
    uint8_t* change = reel->changes + y / kBlockSide * reel->columns;
    for (size_t at = 0; at < row_bytes; at += block_bytes, ++change)
      *change = *change || memcmp(row + at, shown + at,
                                  HwMin(block_bytes, row_bytes - at));
  }
  return has_any;
}

static HwStatus EncodeByPatterns(HwReel* reel, const HwPixels* frame,
                                 HwBytes* out) {
  HwRangeWriter writer = {.range = HW_FULL_RANGE};
  const HwPatternTile coder = {.put = HwPutDecision, .writer = &writer};
  const HwStatus status = HwCodeScene(reel, &coder, frame);
  const HwStatus finished = HwFinishRangeWriter(&writer, out);
  return status == HW_OK ? finished : status;
}

static HwStatus EncodeAreas(const HwReel* reel, const HwPixels* frame,
                            HwBytes* out) {
  HwBuffer all = {0};
  HwStatus status = HW_OK;
  for (HwRectangle area = {0}; status == HW_OK && HwNextArea(reel, &area);) {
    HwPixels before;
    HwJob job = HwJobForArea(reel, area, &before);
    const HwPixels pixels = HwCrop(frame, area);
    HwBytes payload = {0};
    // Without a scene to rival them, graphs need a still's other coders.
    if (HwSuitsScene(reel) || job.before) {
      status = HwEncodeOnGraphs(&job, HwGetLosslessKernels(job.plain_kernels),
                                &pixels, &payload);
    } else {
      status = HwEncodeLossless(&job, &pixels, &payload, &(uint32_t){0});
    }
    HwAppendLength(&all, payload.size);
    HwAppendBytes(&all, payload.data, payload.size);
    free(payload.data);
  }
  *out = all.bytes;
  return all.failed ? HW_OUT_OF_MEMORY : status;
}

// Whether the changed areas have many colours, and take the bytes of a photo.
static int LooksFilmed(const HwReel* reel, const HwPixels* frame,
                       size_t bytes) {
  int64_t filmed = 0, all = 0;
  for (HwRectangle area = {0}; HwNextArea(reel, &area);)
    all += (int64_t)area.width * area.height;
  if (bytes < kLeastFilmedBytes * all * reel->channels) return 0;
  for (HwRectangle area = {0}; HwNextArea(reel, &area);) {
    const HwPixels pixels = HwCrop(frame, area);
    if (!HwHasFewColours(&pixels)) filmed += HwAreaOf(&pixels);
  }
  return 2 * filmed > all;
}

// Runs the coder that won last, and the other if it has a chance. The caller
// frees `out`, whatever the status.
static HwStatus EncodeChanges(HwReelEncoder* encoder, const HwPixels* frame,
                              HwBytes* out) {
  HwReel* reel = &encoder->reel;
  HwBytes areas = {NULL, SIZE_MAX}, patterns = areas;
  HwStatus status = HW_OK;
  const int suits_scene = HwSuitsScene(reel);
  if (!suits_scene || encoder->wins_of_graphs % kFramesBetweenTrials)
    status = EncodeAreas(reel, frame, &areas);
  if (status == HW_OK && suits_scene &&
      !(areas.data && LooksFilmed(reel, frame, areas.size)))
    status = EncodeByPatterns(reel, frame, &patterns);
  if (status == HW_OK && !areas.data && LooksFilmed(reel, frame, patterns.size))
    status = EncodeAreas(reel, frame, &areas);
  const int graphs_win = areas.size < kLeadOfGraphs * patterns.size;
  encoder->wins_of_graphs = graphs_win ? encoder->wins_of_graphs + 1 : 0;
  if (graphs_win) HwForgetScene(reel);
  free(graphs_win ? patterns.data : areas.data);
  *out = graphs_win ? areas : patterns;
  return status;
}

HwStatus HwAddToReel(HwReelEncoder* encoder, const HwPixels* frame,
                     HwBytes* out, uint32_t* checksum) {
  HwReel* reel = &encoder->reel;
  *out = (HwBytes){0}, *checksum = 0;
  if (!reel->is_first && !FindChanges(reel, frame)) return HW_OK;
  HwRangeWriter writer = {.range = HW_FULL_RANGE};
  if (!reel->is_first)
    HwCodeChanges(reel,
                  &(HwPatternTile){.put = HwPutDecision, .writer = &writer});
  HwBytes changes, pixels = {0};
  HwStatus status = HwFinishRangeWriter(&writer, &changes);
  if (status == HW_OK) status = EncodeChanges(encoder, frame, &pixels);
  HwBuffer all = {0};
  if (status == HW_OK) {
    HwAppendLength(&all, 2 * changes.size + !!encoder->wins_of_graphs);
    HwAppendBytes(&all, changes.data, changes.size);
    HwAppendBytes(&all, pixels.data, pixels.size);
    *checksum = HwEndFrame(reel, frame);
  }
  free(changes.data);
  free(pixels.data);
  *out = all.bytes;
  return all.failed ? HW_OUT_OF_MEMORY : status;
}
