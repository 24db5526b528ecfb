// Codes a picture by its patterns.

#include <stdlib.h>

#include "lossless/encoder/encoders.h"
#include "lossless/encoder/writers.h"
#include "lossless/patterns/patterns.h"
#include "lossless/tasks.h"

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  HwGrid grid;
  HwBytes* streams;
} Encoder;

static void Put(void* writer, int zero, int bit) {
  HwWriteShare(writer, bit ? zero : 0, bit ? 1 << kOddsBits : zero, kOddsBits);
}

HW_INLINE HwColour ColourOf(const uint8_t* pixel, int channels) {
  if (channels < 3) return pixel[0] | (channels == 2 ? pixel[1] << 8 : 0);
  return pixel[1] | pixel[0] << 8 | pixel[2] << 16 |
         (channels == 4 ? (HwColour)pixel[3] << 24 : 0);
}

static HwStatus EncodeTile(void* context, int index) {
  const Encoder* encoder = context;
  const HwRectangle area = HwGridTile(&encoder->grid, index);
  HwRangeWriter writer = {.range = HW_FULL_RANGE};
  const HwPatternTile tile = {encoder->job, area.width,
                              area.height,  encoder->pixels->channels,
                              .put = Put,   .writer = &writer};
  HwColour* colours = HwAllocateColours(&tile);
  if (!colours) return HW_OUT_OF_MEMORY;
  for (int y = 0; y < area.height; ++y) {
    const uint8_t* row = HwRowOf(encoder->pixels, area.y + y);
    for (int x = 0; x < area.width; ++x)
      colours[y * area.width + x] =
          ColourOf(row + x * tile.channels, tile.channels);
  }
  const HwStatus status = HwCodePatterns(&tile, colours);
  HwFreeColours(&tile, colours);
  const HwStatus finished =
      HwFinishRangeWriter(&writer, &encoder->streams[index]);
  return status == HW_OK ? finished : status;
}

HwStatus HwEncodePatterns(const HwJob* job, const HwPixels* pixels,
                          HwBytes* out) {
  const HwGrid grid = HwPatternGrid(pixels->width, pixels->height);
  Encoder encoder = {job, pixels, grid, calloc(grid.rows, sizeof(HwBytes))};
  const HwStatus status =
      encoder.streams ? HwForEachTile(job, grid.rows, EncodeTile, &encoder)
                      : HW_OUT_OF_MEMORY;
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderPatterns, 2);
  return HwFinishPayload(status, &writer, encoder.streams, grid.rows, out);
}
