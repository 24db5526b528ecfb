// Decodes a picture that was coded on graphs.

#include <stdlib.h>

#include "base/range.h"
#include "base/threads.h"
#include "lossless/decoders.h"
#include "lossless/tile.h"

typedef struct {
  HwTileWalk walk;  // What all tiles share of it.
  const HwCanvas* canvas;
  HwGrid grid;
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

// Writes a sample to `count` places of a row.
HW_INLINE void Put(void* row, int depth, int place, int count, int sample) {
  do {
    if (depth == 8) {
      ((uint8_t*)row)[place++] = sample;
    } else {
      ((uint16_t*)row)[place++] = sample;
    }
  } while (--count);
}

// Where a channel goes among R, G, B and A, and to how many of them.
HW_INLINE int PlaceOf(int channels, int channel) {
  return channels < 3 ? 3 * channel : channel;
}

HW_INLINE int CopiesOf(int channels, int channel) {
  return channels < 3 && channel == 0 ? 3 : 1;
}

static HwStatus ReadStep(void* coder, const HwStep* step, HwSymbols* symbols) {
  TileDecoder* tile = coder;
  int32_t points[kLanes] = {0};
  for (int lane = step->first; lane < step->end; ++lane) {
    const HwRangeReader* reader = &tile->readers[lane];
    const uint64_t point = reader->offset / (reader->range >> kProbabilityBits);
    if (point >> kProbabilityBits) return HW_DAMAGED;
    points[lane] = (int32_t)point;
  }
  const Decoder* decoder = tile->decoder;
  decoder->walk.kernels->search(step->mixture, points, symbols);
  for (int lane = step->first, end = step->end; lane < end; ++lane) {
    HwRangeReader* reader = &tile->readers[lane];
    const uint64_t unit = reader->range >> kProbabilityBits;
    HwPassShare(reader, unit * symbols->start[lane],
                unit * (symbols->end[lane] - symbols->start[lane]));
    if (HwIsDamaged(reader)) return HW_DAMAGED;
  }

  const HwCanvas canvas = *decoder->canvas;
  const uint16_t* samples = decoder->walk.samples[step->channel];
  const int depth = decoder->walk.job->header.depth;
  const int place =
      4 * step->x + PlaceOf(decoder->walk.channels, step->channel);
  const int copies = CopiesOf(decoder->walk.channels, step->channel);
  for (int lane = step->first, end = step->end, y = step->y; lane < end;
       ++lane) {
    Put(HwCanvasRow(&canvas, y + lane), depth, place - 4 * kSkew * lane, copies,
        samples[symbols->level[lane]]);
  }
  return HW_OK;
}

static void Fill(const Decoder* decoder, HwRectangle area, int channel,
                 int sample) {
  const int depth = decoder->walk.job->header.depth;
  const int place = PlaceOf(decoder->walk.channels, channel);
  const int copies = CopiesOf(decoder->walk.channels, channel);
  for (int y = area.y; y < area.y + area.height; ++y) {
    void* row = HwCanvasRow(decoder->canvas, y);
    for (int x = area.x; x < area.x + area.width; ++x) {
      Put(row, depth, 4 * x + place, copies, sample);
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
  if (status != HW_OK) return status;
  for (int channel = 0; channel < walk.channels; ++channel) {
    if (walk.top_levels[channel]) continue;
    Fill(decoder, walk.area, channel, walk.samples[channel][0]);
  }
  if (walk.channels % 2) Fill(decoder, walk.area, walk.channels, UINT16_MAX);
  return HW_OK;
}

HwStatus HwDecodeOnGraphs(const HwJob* job, HwBitReader* reader, int channels,
                          const HwCanvas* canvas) {
  if (channels >= 3 && HwReadBits(reader, 1)) channels -= 2;  // All is grey.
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
                        &decoder.walk.samples[i]);
  }
  if (status == HW_OK) {
    status = HwReadStreamBounds(reader, tiles * kLanes, &decoder.bounds);
  }
  if (status == HW_OK) status = HwTryTasks(job, tiles, DecodeTile, &decoder);
  for (int i = 0; i < channels; ++i) free(decoder.walk.samples[i]);
  free(decoder.bounds);
  return status;
}
