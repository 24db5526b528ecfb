#include "legacy/encoder/encoder.h"

// Room for `count` more values, or NULL if the stream is full.
static int16_t* Append(HwLegacyLogStream* stream, size_t count) {
  if (stream->capacity - stream->size < count) return NULL;
  stream->size += count;
  return stream->values + stream->size - count;
}

void HwLegacyLogAdaptive(HwLegacyLog* log, const HwProbabilities* probabilities,
                         const int16_t* state, int bit) {
  ++log->counts[2 * (state - (const int16_t*)probabilities->levels) + bit];
}

void HwLegacyLogNode(HwLegacyLog* log, const HwProbabilities* probabilities,
                     const HwSideContext* context, int node, int bit) {
  int16_t* record = Append(&log->nodes, kFeatures + 2);
  if (!record) return;
  for (int f = 0; f < kFeatures; ++f) {
    *record++ =
        (context->rows[f] - (const int16_t*)probabilities->logits) / kNodes;
  }
  *record++ = node;
  *record = bit;
}

void HwLegacyLogBlock(HwLegacyLog* log, const HwSite* site,
                      const HwBlock* block, const int16_t* residual) {
  const int boundary = HwBoundaryLength(site->kind),
            pixels = HwArea(site->kind);
  if (block->spatial) return;  // It has no transform to train.
  int16_t* record = Append(&log->blocks[site->kind], 2 + boundary + pixels);
  if (!record) return;
  *record++ = block->mode;
  *record++ = site->step;
  memcpy(record, site->boundary.samples, boundary * sizeof(*record));
  memcpy(record + boundary, residual, pixels * sizeof(*record));
}

void HwLegacyLogSource(HwLegacyLog* log, const HwLegacySource* source) {
  for (int p = 0; p < 3 && source->planes[p]; ++p) {
    const size_t rows = (source->height + 15) / 16 * (p ? 8 : 16);
    int16_t* record = Append(&log->source, rows * source->strides[p]);
    if (!record) return;
    memcpy(record, source->planes[p],
           rows * source->strides[p] * sizeof(*record));
  }
}
