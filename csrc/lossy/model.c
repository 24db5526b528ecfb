// Expands a model file. Its rotations are stored as products of reflections,
// which stay orthonormal however coarsely they are rounded.

#include "lossy/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "learner/kernels/kernels.h"

typedef struct {
  HwModel* model;
  const int8_t* data;  // What is left of the file.
  int16_t* memory;     // What is left of the model's.
  int graphs, tokens;
} Loader;

static size_t MimicSize(const HwFamily* facts) {
  return 16 * (facts->width + kLines) * (facts->height + kLines);
}

// An upper bound, in shorts.
static size_t ExpandedSize(const HwFamily* facts, int graphs) {
  const int boundary = HwBoundaryLength(facts->width, facts->height);
  const int graph =
      facts->leading * boundary / 2 + 2 * facts->leading * facts->leading;
  return (graphs + 1) * graph + 2 * MimicSize(facts) +
         (graphs + 3) * 2 * facts->width * facts->height;
}

// Every count is a multiple of 16, which keeps the memory aligned.
static void* Take(Loader* loader, size_t count) {
  loader->memory += count;
  return loader->memory - count;
}

static int Rounded(float value, int bits) {
  return (int)(value * (1 << bits) + 65536.5f) - 65536;
}

static void FillDct(int side, HwDct* dct) {
  // cos(pi * n / 64) * 2^23, which libm would not give alike everywhere.
  static const int32_t kCosines[33] = {
      8388608, 8378504, 8348215, 8297814, 8227423, 8137212, 8027397,
      7898244, 7750063, 7583212, 7398092, 7195149, 6974873, 6737793,
      6484482, 6215549, 5931642, 5633445, 5321677, 4997088, 4660461,
      4312606, 3954362, 3586592, 3210181, 2826037, 2435084, 2038265,
      1636536, 1230864, 822227,  411609,  0};
  for (int k = 0; k < side; ++k) {
    const float scale = sqrtf((k ? 2.0f : 1.0f) / side) * 0x1p-23f;
    for (int x = 0; x < side; ++x) {
      const int turn = (2 * x + 1) * k * (32 / side) % 128;
      const int angle = HwMin(turn, 128 - turn);
      const int cosine = angle <= 32 ? kCosines[angle] : -kCosines[64 - angle];
      dct->rows[k * kSide + x] = dct->columns[x * kSide + k] = cosine * scale;
    }
  }
}

static void ExpandNetwork(const HwNetworkTables* tables, HwNetwork* network) {
  enum { kBias = 1 << (kUnitBits + kWeightBits - kBiasBits) };
  for (int h = 0; h < kHidden; ++h) {
    for (int i = 0; i < kInputs + kHints; ++i) {
      network->first[HwWeightIndex(i, h, kHidden)] = tables->first[i][h];
    }
    for (int f = 0; f < kFamilies; ++f) {
      network->first_biases[f][h] = tables->first_biases[f][h] * kBias;
      for (int o = 0; o < kOutputs; ++o) {
        const int part = o & -kFirstOutputs;
        network->second[f][part * kHidden +
                           HwWeightIndex(h, o - part, kFirstOutputs)] =
            tables->second[f][o][h];
        network->second_biases[f][o] = tables->second_biases[f][o] * kBias;
      }
    }
  }
}

static int Transposed(int place) {
  return place % kSide * kSide + place / kSide;
}

// Every place of the block, by rising frequency and then in row order.
static void SortByFrequency(const HwFamily* facts, uint16_t* places) {
  enum { kKeys = 2 * kSide };
  int count = 0;
  for (int key = 0; key < kKeys; ++key) {
    for (int v = 0; v < facts->height; ++v) {
      const int across = key - v * (kSide / facts->height);
      const int unit = kSide / facts->width;
      if (across >= 0 && across < kSide && across % unit == 0) {
        places[count++] = v * kSide + across / unit;
      }
    }
  }
}

// The graph's own places come first, and then the others in the plain order.
static void ReadPlaces(Loader* loader, const HwFamily* facts,
                       const uint16_t* plain, HwGraph* graph) {
  const int area = facts->width * facts->height;
  uint16_t *places = Take(loader, area), *transposed = Take(loader, area);
  uint8_t taken[kArea] = {0};
  int count = 0;
  for (; count < graph->leading; ++count) {
    const int u = (uint8_t)*loader->data++, v = (uint8_t)*loader->data++;
    taken[v * kSide + u] = 1;
    places[count] = v * kSide + u;
    graph->extents[0] = HwMax(graph->extents[0], u + 1);
    graph->extents[1] = HwMax(graph->extents[1], v + 1);
  }
  for (int i = 0; i < area; ++i) {
    if (!taken[plain[i]]) places[count++] = plain[i];
  }
  for (int i = 0; i < area; ++i) transposed[i] = Transposed(places[i]);
  graph->places[0] = places;
  graph->places[1] = transposed;
}

// Applies the reflections in turn to the identity, whose rows become the basis.
static void Reflect(const int8_t* mirrors, int count, int size,
                    float basis[restrict][kMaxLeading]) {
  for (int k = 0; k < count; ++k, mirrors += size) {
    float along[kMaxLeading] = {0};
    int square = 0;
    for (int i = k; i < size; ++i) {
      if (!mirrors[i]) continue;
      square += mirrors[i] * mirrors[i];
      for (int j = 0; j < kMaxLeading; ++j)
        along[j] += mirrors[i] * basis[i][j];
    }
    for (int i = k; i < size; ++i) {
      if (!mirrors[i]) continue;
      const float share = 2.0f * mirrors[i] / square;
      for (int j = 0; j < kMaxLeading; ++j) basis[i][j] -= share * along[j];
    }
  }
}

static void ReadWeights(Loader* loader, const HwFamily* facts, int reflections,
                        HwGraph* graph) {
  const int boundary = HwBoundaryLength(facts->width, facts->height);
  const int size = facts->leading;
  int8_t* predictor = Take(loader, boundary * size / 2);
  for (int o = 0; o < size; ++o) {
    for (int i = 0; i < boundary; ++i)
      predictor[HwWeightIndex(i, o, size)] = *loader->data++;
  }
  float basis[kMaxLeading][kMaxLeading] = {{0}};
  for (int i = 0; i < size; ++i) basis[i][i] = 1;
  Reflect(loader->data, reflections, size, basis);
  loader->data += reflections * size;
  int16_t *inverse = Take(loader, size * size),
          *forward = Take(loader, size * size);
  for (int k = 0; k < size; ++k) {
    for (int i = 0; i < size; ++i) {
      forward[HwWeightIndex(i, k, size)] = inverse[HwWeightIndex(k, i, size)] =
          Rounded(basis[k][i], kRotationBits);
    }
  }
  graph->predictor = predictor;
  graph->forward = forward;
  graph->inverse = inverse;
}

// Where sample i of a boundary's template lies, relative to the block.
static void TemplatePlace(int i, int width, int height, int* x, int* y) {
  const int along_top = i - kLines * kLines,
            along_left = along_top - kLines * width;
  if (along_top < 0) {
    *x = i % kLines - kLines, *y = i / kLines - kLines;
  } else if (along_left < 0) {
    *x = along_top % width, *y = -1 - along_top / width;
  } else {
    *x = -1 - along_left / height, *y = along_left % height;
  }
}

// Row k of the mimic. `patch` is zero, and points at the block's first sample.
static void MimicRow(const HwModel* model, const HwFamily* facts,
                     const HwGraph* graph, int k, float* patch) {
  const int width = facts->width, height = facts->height;
  const int template = HwTemplateLength(width, height);
  const float *across = HwDctOf(model, width)->rows,
              *down = HwDctOf(model, height)->rows;
  for (int i = 0; i < graph->leading; ++i) {
    const float weight = graph->inverse[HwWeightIndex(k, i, graph->leading)] *
                         (1.0f / (1 << kRotationBits));
    const int u = graph->places[0][i] % kSide, v = graph->places[0][i] / kSide;
    for (int y = 0; y < height; ++y) {
      const float row = weight * down[v * kSide + y];
      for (int x = 0; x < width; ++x)
        patch[y * kSide + x] += row * across[u * kSide + x];
    }
  }
  for (int b = 0, x, y; b < template; ++b) {
    int sum = 0;
    for (int i = 0; i < graph->leading; ++i) {
      sum += graph->inverse[HwWeightIndex(k, i, graph->leading)] *
             graph->predictor[HwWeightIndex(b, i, graph->leading)];
    }
    TemplatePlace(b, width, height, &x, &y);
    patch[y * kSide + x] =
        sum * (-1.0f / (1 << (kRotationBits + kPredictorBits)));
  }
  // Block and boundary are both taken less the mean of the inner line.
  float total = 0;
  for (int y = -kLines; y < height; ++y) {
    for (int x = -kLines; x < width; ++x) total += patch[y * kSide + x];
  }
  for (int x = 0; x < width; ++x) patch[x - kSide] -= total / (width + height);
  for (int y = 0; y < height; ++y)
    patch[y * kSide - 1] -= total / (width + height);
}

static void AddMimics(Loader* loader, const HwFamily* facts,
                      const HwGraph* learned, HwFamilyModel* family) {
  const int columns = facts->width + kLines, rows = facts->height + kLines;
  int16_t *wide = Take(loader, MimicSize(facts)),
          *tall = Take(loader, MimicSize(facts));
  for (int k = 0; k < 16; ++k) {
    float patch[kArea] = {0};
    MimicRow(loader->model, facts, learned, k, patch + kLines * kSide + kLines);
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < columns; ++x) {
        const float weight = fminf(fmaxf(patch[y * kSide + x], -7), 7);
        wide[HwWeightIndex(y * columns + x, k, 16)] =
            tall[HwWeightIndex(x * rows + y, k, 16)] =
                Rounded(weight, kMimicBits);
      }
    }
  }
  family->mimics[0] = wide;
  family->mimics[1] = tall;
}

static void ReadFamily(Loader* loader, int number) {
  const HwFamily* facts = &kHwFamilies[number];
  const HwModelHeader* header = &loader->model->header;
  HwFamilyModel* family = &loader->model->families[number];
  const int graphs = header->graphs[number];
  const int area = facts->width * facts->height;
  uint16_t plain[kArea];
  SortByFrequency(facts, plain);
  ReadPlaces(loader, facts, plain, &family->plain);
  uint16_t *wide = Take(loader, area), *tall = Take(loader, area);
  for (int i = 0; i < area; ++i) {
    wide[i] = i / facts->width * kSide + i % facts->width;
    tall[i] = i / facts->height * kSide + i % facts->height;
  }
  family->spatial = (HwGraph){.places = {wide, tall}};
  for (int n = 0; n <= graphs; ++n) {
    HwGraph* graph = &family->graphs[n];
    *graph = (HwGraph){.number = loader->graphs++, .leading = facts->leading};
    ReadPlaces(loader, facts, plain, graph);
    ReadWeights(loader, facts, header->reflections[number], graph);
  }
  if (facts->width <= kMaxLearnedSide)
    AddMimics(loader, facts, &family->graphs[graphs], family);
  family->first_token = loader->tokens;
  loader->tokens += 2 * (graphs + kLearned - kFlat + 1);
}

static void Widen(const void* bytes, int count, int shift, void* shorts) {
  for (int i = 0; i < count; ++i)
    ((int16_t*)shorts)[i] = ((const int8_t*)bytes)[i] * (1 << shift);
}

HwModel* HwLoadModel(const uint8_t* data) {
  HwModelHeader header;
  data += HwReadModelHeader(data, &header);
  size_t expanded = sizeof(HwModel);
  for (int f = 0; f < header.families; ++f)
    expanded +=
        sizeof(int16_t) * ExpandedSize(&kHwFamilies[f], header.graphs[f]);
  HwModel* model = HwAllocateAligned(expanded);
  if (!model) return NULL;
  memset(model, 0, sizeof(*model));
  model->header = header;
  data += HwReadTables(&header, data, model);
  HwExpandContexts(model);
  for (int i = 0; i < 4; ++i) FillDct(4 << i, &model->dcts[i]);
  for (int g = 0; g < kGroups; ++g) {
    ExpandNetwork(&model->tables.networks[g], &model->networks[g]);
    ExpandNetwork(&model->tables.advisers[g], &model->advisers[g]);
    ExpandNetwork(&model->motion_tables.networks[g], &model->movers[g]);
    for (int is_moving = 0; is_moving < 2; ++is_moving) {
      Widen(HwFiltersOf(model, is_moving)[g].places, kPlaces * kTaps * 16,
            15 - kFilterBits, model->filter_places[is_moving][g]);
    }
  }
  Widen(model->tables.embeddings, kTokens * kEmbedding, kUnitBits - kBiasBits,
        model->embeddings);
  Widen(model->motion_tables.embeddings, kMotionTokens * kEmbedding,
        kUnitBits - kBiasBits, model->motion_embeddings);
  // Tokens 0 and 1 stand for no block.
  Loader loader = {model, (const int8_t*)data, model->memory, .tokens = 2};
  for (int f = 0; f < header.families; ++f) ReadFamily(&loader, f);
  return model;
}

uint32_t HwHashOf(const HwModel* model) { return model->header.hash; }

void HwFreeModel(HwModel* model) { HwFreeAligned(model); }
