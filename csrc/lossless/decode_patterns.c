// Decodes a picture that was coded by its patterns.

#include <stdlib.h>
#include <string.h>

#include "lossless/decoders.h"
#include "lossless/patterns/tiles.h"

typedef struct {
  const HwJob* job;
  const HwCanvas* canvas;
  int channels, in_differences;
  HwGrid grid;
  const uint8_t** bounds;
} Decoder;

static HwStatus DecodeTile(void* context, int index, HwColour* colours) {
  const Decoder* decoder = context;
  const HwRectangle area = HwGridTile(&decoder->grid, index);
  const uint8_t** bounds = decoder->bounds + index;
  const HwPatternTile tile = {
      decoder->job, area.width, area.height, decoder->channels,
      .reader = HwStartRangeReader(bounds[0], bounds[1] - bounds[0])};
  const HwStatus status = HwCodePatterns(&tile, colours);
  if (status == HW_OK && decoder->in_differences)
    HwSumDifferences(&tile, colours);
  for (int y = 0; y < area.height && status == HW_OK; ++y) {
    uint8_t* row = HwCanvasRow(decoder->canvas, area.y + y);
    for (int x = 0; x < area.width; ++x) {
      const uint32_t rgba =
          HwRgbaOf(colours[y * area.width + x], tile.channels);
      memcpy(row + 4 * x, &rgba, sizeof(rgba));
    }
  }
  return status;
}

HwStatus HwDecodePatterns(const HwJob* job, HwBitReader* reader, int channels,
                          int rows, const HwCanvas* canvas) {
  const int width = job->header.width, height = job->header.height;
  if ((height - 1) / rows >= kLargestPatternTile / width) return HW_DAMAGED;
  Decoder decoder = {job, canvas, channels,
                     .in_differences = HwReadBits(reader, 1),
                     .grid = {width, height, 1, rows}};
  HwStatus status = HwReadStreamBounds(reader, rows, &decoder.bounds);
  if (status == HW_OK)
    status = HwForEachPatternTile(job, &decoder.grid, DecodeTile, &decoder);
  free(decoder.bounds);
  return status;
}
