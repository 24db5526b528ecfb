// Codes a picture by its patterns.

#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/writers.h"
#include "lossless/patterns/tiles.h"

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  int in_differences;
  size_t size_to_beat;
  HwGrid grid;
  HwBytes* streams;
} Encoder;

typedef struct {
  HwRangeWriter range;  // First, for HwPutDecision.
  size_t size_to_beat;
} Writer;

void HwPutDecision(void* writer, int zero, int bit) {
  HwWriteShare(writer, bit ? zero : 0, bit ? 1 << kOddsBits : zero, kOddsBits);
}

static int GivesUp(void* state) {
  const Writer* writer = state;
  return writer->range.buffer.bytes.size > writer->size_to_beat;
}

static HwStatus EncodeTile(void* context, int index, HwColour* colours) {
  const Encoder* encoder = context;
  const HwPixels* pixels = encoder->pixels;
  const HwRectangle area = HwGridTile(&encoder->grid, index);
  Writer writer = {{.range = HW_FULL_RANGE}, encoder->size_to_beat};
  const HwPatternTile tile = {encoder->job,         area.width,
                              area.height,          pixels->channels,
                              .put = HwPutDecision, .gives_up = GivesUp,
                              .writer = &writer};
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(pixels, area.y + y);
    for (int x = 0; x < area.width; ++x)
      colours[y * area.width + x] =
          HwColourOf(row + x * tile.channels, tile.channels, tile.channels);
  }
  if (encoder->in_differences) HwTakeDifferences(&tile, colours);
  const HwStatus status = HwCodePatterns(&tile, colours);
  const HwStatus finished =
      HwFinishRangeWriter(&writer.range, &encoder->streams[index]);
  return status == HW_OK ? finished : status;
}

// A cut loses the patterns above it, so tiles are far larger than graphs'.
static HwGrid ChooseGrid(int width, int height) {
  enum { kTileArea = 1 << 22 };
  const int64_t area = (int64_t)width * height;
  const int pairs = (area - 1) / (2 * kTileArea) + 1;
  return (HwGrid){width, height, 1, area > kTileArea / 2 ? 2 * pairs : 1};
}

HwStatus HwEncodePatterns(const HwJob* job, const HwPixels* pixels,
                          int in_differences, size_t size_to_beat,
                          HwBytes* out) {
  const HwGrid grid = ChooseGrid(pixels->width, pixels->height);
  Encoder encoder = {
      job,          pixels, in_differences,
      size_to_beat, grid,   .streams = calloc(grid.rows, sizeof(HwBytes))};
  const HwStatus status =
      encoder.streams ? HwForEachPatternTile(job, &grid, EncodeTile, &encoder)
                      : HW_OUT_OF_MEMORY;
  HwWriter writer = {0};
  HwStartDrawnPayload(&writer, kCoderPatterns, grid.rows);
  HwWriteBits(&writer, in_differences, 1);
  return HwFinishPayload(status, &writer, encoder.streams, grid.rows, out);
}
