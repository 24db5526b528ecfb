// Codes a picture by its patterns.

#include <stdlib.h>

#include "base/pages.h"
#include "lossless/encoder/encoders.h"
#include "lossless/encoder/writers.h"
#include "lossless/patterns/tiles.h"

typedef struct {
  const HwAttempt* attempt;
  const HwJob* job;
  HwInput* input;
  HwGrid grid;
  HwBytes* streams;
  int tiles_read;
} Encoder;

typedef struct {
  HwRangeWriter range;
  size_t size_to_beat;
} Writer;

static void Put(void* writer, int zero, int bit) {
  HwWriteShare(&((Writer*)writer)->range, bit ? zero : 0,
               bit ? 1 << kOddsBits : zero, kOddsBits);
}

static int GivesUp(void* state) {
  const Writer* writer = state;
  return writer->size_to_beat &&
         writer->range.buffer.bytes.size > writer->size_to_beat;
}

HW_INLINE HwColour ColourOf(const uint8_t* pixel, int channels) {
  if (channels < 3) return pixel[0] | (channels == 2 ? pixel[1] << 8 : 0);
  return pixel[1] | pixel[0] << 8 | pixel[2] << 16 |
         (channels == 4 ? (HwColour)pixel[3] << 24 : 0);
}

static HwStatus EncodeTile(void* context, int index, HwColour* colours) {
  Encoder* encoder = context;
  const HwPixels* pixels = &encoder->input->pixels;
  const HwRectangle area = HwGridTile(&encoder->grid, index);
  Writer writer = {{.range = HW_FULL_RANGE}, encoder->attempt->size_to_beat};
  const HwPatternTile tile = {encoder->job,     area.width, area.height,
                              pixels->channels, .put = Put, .gives_up = GivesUp,
                              .writer = &writer};
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(pixels, area.y + y);
    for (int x = 0; x < area.width; ++x)
      colours[y * area.width + x] =
          ColourOf(row + x * tile.channels, tile.channels);
  }
  if (__atomic_add_fetch(&encoder->tiles_read, 1, __ATOMIC_ACQ_REL) ==
      encoder->grid.rows)
    HwDropInput(encoder->input);
  HwBlankRepeats(&encoder->attempt->repeats, area.width, area, colours);
  if (encoder->attempt->way == kByDifferences)
    HwTakeDifferences(&tile, colours);
  const HwStatus status = HwCodePatterns(&tile, colours);
  HwForgetPages(colours, sizeof(*colours) * area.width * area.height);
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

HwStatus HwEncodePatterns(const HwAttempt* attempt, const HwJob* job,
                          HwInput* input, HwBytes* out) {
  const HwPixels* pixels = &input->pixels;
  const HwGrid grid = ChooseGrid(pixels->width, pixels->height);
  Encoder encoder = {attempt, job, input, grid,
                     .streams = calloc(grid.rows, sizeof(HwBytes))};
  const HwStatus status =
      encoder.streams ? HwForEachPatternTile(job, &grid, EncodeTile, &encoder)
                      : HW_OUT_OF_MEMORY;
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderPatterns, 2);
  HwWriteRepeats(&writer, &attempt->repeats, pixels->width);
  HwWriteNumber(&writer, grid.rows - 1, 0);
  HwWriteBits(&writer, attempt->way == kByDifferences, 1);
  return HwFinishPayload(status, &writer, encoder.streams, grid.rows, out);
}
