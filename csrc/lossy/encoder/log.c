// Records what the encoder chose, as lossy/encoder/log.h describes it.

#include "lossy/encoder/log.h"

#include "base/memory.h"
#include "lossy/encoder/encoder.h"
#include "lossy/render.h"

// Once memory has run out, the capacity stays below the size.
static void Append(HwLogStream* stream, const void* values, size_t count) {
  if (stream->size <= stream->capacity &&
      stream->size + count > stream->capacity) {
    int16_t* larger =
        realloc(stream->values, 2 * (stream->size + count) * sizeof(int16_t));
    if (larger)
      stream->values = larger, stream->capacity = 2 * (stream->size + count);
  }
  stream->size += count;
  if (stream->size <= stream->capacity)
    memcpy(stream->values + stream->size - count, values,
           count * sizeof(int16_t));
}

static void LogPlane(HwSearch* search, const HwSite* site, const HwBlock* block,
                     int plane) {
  const HwLossyEncoder* encoder = search->encoder;
  const HwArea* area = &site->area;
  HwLogStream* stream = &encoder->log->streams[HW_LOG_BLOCKS + site->family];
  HwBase base;
  if (block->mode == kLearned) {
    HwMatches matches;
    HwFindMatches(&search->walk, site, &matches);
    HwPredictLearned(&search->walk, site, &matches, &base);
  } else {
    HwLink link;
    if (block->link != kUnlinked)
      link = HwLearnLink(&encoder->frame, area, block->link);
    HwPredict(&search->walk, site, block, plane, &link, &base);
  }
  const HwView view = HwViewOf(encoder->frame.model, site, block->mode, 0);
  Append(stream,
         (int16_t[]){
             view.graph - encoder->frame.model->families[site->family].graphs,
             encoder->frame.steps[area->group + plane][site->level]},
         2);
  Append(stream, base.boundaries[view.transposed],
         HwBoundaryLength(area->width, area->height));
  int16_t samples[kArea];
  for (int y = 0; y < area->height; ++y) {
    const int16_t* row = HwSampleAt(encoder->source.planes[area->group + plane],
                                    area->x, area->y + y);
    for (int x = 0; x < area->width; ++x) {
      samples[view.transposed ? x * area->height + y : y * area->width + x] =
          row[x] - base.samples[y * base.stride + x];
    }
  }
  Append(stream, samples, area->width * area->height);
}

void HwLogSite(HwSearch* search, HwSite* site, const HwNode* node) {
  HwLogStream* stream = &search->encoder->log->streams[HW_LOG_SITES];
  int16_t sums[2] = {0};
  HwInference advice;
  HwSurvey(&search->walk, site->area, site->level, site);
  HwGatherBoundaries(search->walk.frame, site);
  if (!site->is_moving) HwAdvise(search, site, &advice);
  const int mode = node->block.mode;
  const int is_block =
      node->split == kWhole && (mode == kMoved) == site->is_moving;
  for (int p = 0; is_block && p < HwPlanesOf(site->area.group); ++p) {
    for (int i = 0; i < HwMin(node->block.counts[p], 16); ++i)
      sums[p] += HwMin(abs(HwValuesOf(node, p)[i]), kMaxMagnitude);
    if (!HwIsExact(mode) && mode != kMoved)
      LogPlane(search, site, &node->block, p);
  }
  Append(stream, (int16_t[]){site->area.group, site->family}, 2);
  Append(stream, site->tokens, kNeighbours);
  Append(stream, site->inputs + kInputs - kMeasures, kMeasures + kHints);
  Append(stream, search->coder.nodes[site->is_moving], 8);
  Append(stream, sums, 2);
}

void HwLogValue(void* log, const HwScan* scan, int band, int odd, int mean,
                int nearby, int level, int is_last) {
  Append(&((HwTrainingLog*)log)->streams[HW_LOG_VALUES],
         (int16_t[]){scan->set, band, odd, mean, nearby, scan->scale, level,
                     is_last},
         8);
}

static int LogBand(const HwLossyEncoder* encoder, int plane, int top) {
  HwLogStream* stream = &encoder->log->streams[HW_LOG_PLANES];
  HwBand band;
  void* memory = HwOpenBand(&encoder->frame, plane,
                            (HwLines){top, top + kSide / 2}, &band);
  if (!memory) return 0;
  int16_t classes[3 * HW_MAX_TRIAL_SIDE / 4 * kSide / 8];
  encoder->kernels->note_classes(&band, classes);
  Append(stream, classes, 3 * band.width * band.rows / 16);
  for (int y = 0; y < band.rows; ++y) {
    Append(stream, band.samples + (band.top + y) * band.stride, band.width);
    Append(stream, HwSampleAt(encoder->source.planes[plane], 0, top + y),
           band.width);
  }
  HwFreeAligned(memory);
  return 1;
}

HwStatus HwLogPlanes(const HwLossyEncoder* encoder) {
  const HwFrame* frame = &encoder->frame;
  HwLogStream* stream = &encoder->log->streams[HW_LOG_PLANES];
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const int side = HwSuperblockSide(frame, p > 0);
    Append(stream,
           (int16_t[]){p > 0, side * frame->columns, side * frame->rows}, 3);
    for (int top = 0; top < side * frame->rows; top += kSide / 2) {
      if (!LogBand(encoder, p, top)) return HW_OUT_OF_MEMORY;
    }
  }
  return HW_OK;
}
