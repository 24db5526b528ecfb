// Decodes a picture that was coded on graphs.

#include <stdlib.h>

#include "lossless/decoders.h"
#include "lossless/tasks.h"
#include "lossless/tile.h"

typedef struct {
  HwTileWalk walk;  // What all tiles share of it.
  const HwCanvas* canvas;
  HwGrid grid;
  uint16_t* samples[kMaxChannels];  // For each level.
  const uint8_t** bounds;
} Decoder;

typedef struct {
  const Decoder* decoder;
  HwRangeReader readers[kLanes];
} TileDecoder;

static HwStatus ReadLevels(HwBitReader* reader, int depth, int* top_level,
                           uint16_t** samples) {
  const int kind = depth == 16 ? HwReadBits(reader, kStretchKindBits) : 0;
  const int shift = depth == 16 ? HwReadBits(reader, kStretchShiftBits) : 0;
  if (shift > kMostStretch) return HW_DAMAGED;
  uint32_t value = HwReadBits(reader, depth);
  *top_level = HwReadBits(reader, depth);
  const int has_gaps = HwReadBits(reader, 1);
  *samples = malloc((*top_level + 1) * sizeof(**samples));
  if (!*samples) return HW_OUT_OF_MEMORY;
  for (int level = 0; level <= *top_level; ++level) {
    if (level) value += 1 + (has_gaps ? HwReadNumber(reader, 0) : 0);
    if (reader->damaged || value >> (depth - shift)) return HW_DAMAGED;
    (*samples)[level] = HwStretch(value, kind, shift);
  }
  return HW_OK;
}

// Writes a sample to its place among R, G, B and A.
HW_INLINE void Put(const Decoder* decoder, int x, int y, int place,
                   int sample) {
  void* row = HwCanvasRow(decoder->canvas, y);
  if (decoder->walk.job->header.depth == 8) {
    ((uint8_t*)row)[4 * x + place] = sample;
  } else {
    ((uint16_t*)row)[4 * x + place] = sample;
  }
}

HW_INLINE void PutLevel(const Decoder* decoder, int x, int y, int channel,
                        int level) {
  const int sample = decoder->samples[channel][level];
  const int channels = decoder->walk.channels;
  if (channels >= 3) {
    Put(decoder, x, y, channel, sample);
  } else if (channel == 1) {
    Put(decoder, x, y, 3, sample);
  } else {
    for (int place = 0; place < 3; ++place) Put(decoder, x, y, place, sample);
  }
}

static HwStatus ReadStep(void* coder, const HwStep* step, HwSymbols* symbols) {
  TileDecoder* tile = coder;
  int32_t points[kLanes] = {0};
  for (int lane = step->first; lane < step->end; ++lane) {
    const uint64_t point = HwPeekPoint(&tile->readers[lane]);
    if (point >> kProbabilityBits) return HW_DAMAGED;
    points[lane] = (int32_t)point;
  }
  tile->decoder->walk.kernels->search(step->mixture, points, symbols);
  for (int lane = step->first; lane < step->end; ++lane) {
    if (!HwSkipSymbol(&tile->readers[lane], symbols->start[lane],
                      symbols->end[lane])) {
      return HW_DAMAGED;
    }
    PutLevel(tile->decoder, step->x - kSkew * lane, step->y + lane,
             step->channel, symbols->level[lane]);
  }
  return HW_OK;
}

// Fills in the channels that have one level, and alpha if there is none.
static void FillConstants(const Decoder* decoder, const HwRectangle* area) {
  const int channels = decoder->walk.channels;
  for (int channel = 0; channel < channels + channels % 2; ++channel) {
    if (channel < channels && decoder->walk.top_levels[channel]) continue;
    for (int y = area->y; y < area->y + area->height; ++y) {
      for (int x = area->x; x < area->x + area->width; ++x) {
        if (channel < channels) {
          PutLevel(decoder, x, y, channel, 0);
        } else {
          Put(decoder, x, y, 3, UINT16_MAX);
        }
      }
    }
  }
}

static HwStatus DecodeTile(void* context, int index) {
  const Decoder* decoder = context;
  TileDecoder tile = {.decoder = decoder};
  const uint8_t** bounds = decoder->bounds + index * kLanes;
  for (int lane = 0; lane < kLanes; ++lane) {
    tile.readers[lane] =
        HwStartRangeReader(bounds[lane], bounds[lane + 1] - bounds[lane]);
  }
  HwTileWalk walk = decoder->walk;
  walk.area = HwGridTile(&decoder->grid, index);
  walk.coder = &tile;
  const HwStatus status = HwWalkTile(&walk);
  if (status == HW_OK) FillConstants(decoder, &walk.area);
  return status;
}

HwStatus HwDecodeOnGraphs(const HwJob* job, HwBitReader* reader, int channels,
                          const HwCanvas* canvas) {
  Decoder decoder = {
      .walk = {.job = job,
               .kernels = HwGetLosslessKernels(job->plain_kernels),
               .channels = channels,
               .code = ReadStep},
      .canvas = canvas,
      .grid = HwGraphGrid(job->header.width, job->header.height)};
  const int tiles = decoder.grid.columns * decoder.grid.rows;
  HwStatus status = HW_OK;
  for (int i = 0; i < channels && status == HW_OK; ++i) {
    status = ReadLevels(reader, job->header.depth, &decoder.walk.top_levels[i],
                        &decoder.samples[i]);
  }
  if (status == HW_OK) {
    status = HwReadStreamBounds(reader, tiles * kLanes, &decoder.bounds);
  }
  if (status == HW_OK) status = HwForEachTile(job, tiles, DecodeTile, &decoder);
  for (int i = 0; i < channels; ++i) free(decoder.samples[i]);
  free(decoder.bounds);
  return status;
}
