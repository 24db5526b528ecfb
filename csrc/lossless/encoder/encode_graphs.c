// Codes a picture on graphs.

#include <stdlib.h>

#include "base/threads.h"
#include "lossless/encoder/encoders.h"
#include "lossless/encoder/levels.h"
#include "lossless/encoder/writers.h"
#include "lossless/tile.h"

typedef struct {
  HwTileWalk walk;  // What all tiles share of it.
  const HwPixels* pixels;
  HwGrid grid;
  uint32_t* levels;
  HwBytes* streams;
} Encoder;

typedef struct {
  const Encoder* encoder;
  HwRangeWriter writers[kLanes];
} TileEncoder;

static HwStatus WriteStep(void* coder, const HwStep* step, HwSymbols* symbols) {
  TileEncoder* tile = coder;
  const HwPixels pixels = *tile->encoder->pixels;
  const uint32_t* levels =
      tile->encoder->levels + (step->channel << pixels.depth);
  const int source =
      HwSourceOf(&pixels, tile->encoder->walk.channels, step->channel);
  for (int lane = step->first; lane < step->end; ++lane) {
    symbols->level[lane] = levels[HwChannelAt(&pixels, step->x - kSkew * lane,
                                              step->y + lane, source)];
  }
  tile->encoder->walk.kernels->measure(step->mixture, symbols);
  for (int lane = step->first; lane < step->end; ++lane) {
    HwWriteShare(&tile->writers[lane], symbols->start[lane], symbols->end[lane],
                 kProbabilityBits);
  }
  return HW_OK;
}

static HwStatus EncodeTile(void* context, int index) {
  const Encoder* encoder = context;
  TileEncoder tile = {.encoder = encoder};
  for (int i = 0; i < kLanes; ++i) tile.writers[i].range = HW_FULL_RANGE;
  HwTileWalk walk = encoder->walk;
  walk.area = HwGridTile(&encoder->grid, index);
  walk.coder = &tile;
  HwStatus status = HwWalkTile(&walk);
  for (int i = 0; i < kLanes; ++i) {
    const HwStatus finished = HwFinishRangeWriter(
        &tile.writers[i], &encoder->streams[index * kLanes + i]);
    if (finished != HW_OK) status = finished;
  }
  return status;
}

static int HasOnlyGreys(const HwPixels* pixels) {
  for (int y = 0; y < pixels->height; ++y) {
    for (int x = 0; x < pixels->width; ++x) {
      const int red = HwChannelAt(pixels, x, y, 0);
      if (red != HwChannelAt(pixels, x, y, 1) ||
          red != HwChannelAt(pixels, x, y, 2))
        return 0;
    }
  }
  return 1;
}

HwStatus HwEncodeOnGraphs(const HwJob* job, const HwLosslessKernels* kernels,
                          const HwPixels* pixels, HwBytes* out) {
  const HwGrid grid = HwGraphGrid(pixels->width, pixels->height);
  const int tiles = grid.columns * grid.rows;
  const int has_rgb = pixels->channels >= 3;
  const int is_grey_rgb = has_rgb && HasOnlyGreys(pixels);
  const int channels = pixels->channels - 2 * is_grey_rgb;
  Encoder encoder = {
      .walk = {.job = job,
               .kernels = kernels,
               .channels = channels,
               .code = WriteStep},
      .pixels = pixels,
      .grid = grid,
      .levels = calloc(channels << pixels->depth, sizeof(uint32_t)),
      .streams = calloc(tiles * kLanes, sizeof(HwBytes))};
  uint16_t* samples = malloc((channels << pixels->depth) * sizeof(*samples));
  for (int i = 0; samples && i < channels; ++i)
    encoder.walk.samples[i] = samples + (i << pixels->depth);
  HwWriter writer = {0};
  HwWriteBits(&writer, kCoderGraphs, 1);
  if (has_rgb) HwWriteBits(&writer, is_grey_rgb, 1);
  HwStatus status =
      encoder.levels && encoder.streams && samples
          ? HwChooseLevels(job, pixels, channels, &writer, encoder.levels,
                           samples, encoder.walk.top_levels)
          : HW_OUT_OF_MEMORY;
  if (status == HW_OK) status = HwTryTasks(job, tiles, EncodeTile, &encoder);
  free(encoder.levels);
  free(samples);
  return HwFinishPayload(status, &writer, encoder.streams, tiles * kLanes, out);
}
