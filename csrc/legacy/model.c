#include "legacy/model.h"

#include <stdlib.h>
#include <string.h>

#include "legacy/legacy.h"

// Hands out the model's memory, in pieces that keep its alignment.
typedef struct {
  int16_t* next;
} Arena;

static int16_t* Take(Arena* arena, int count) {
  arena->next += count;
  return arena->next - count;
}

// A matrix for `product`, whose weights are table[input][output].
static const int16_t* Interleaved(Arena* arena, const int16_t* table,
                                  int inputs, int outputs) {
  int16_t* matrix = Take(arena, inputs * outputs);
  for (int i = 0; i < inputs; ++i) {
    for (int o = 0; o < outputs; ++o) {
      matrix[HwWeightIndex(i, o, outputs)] = table[i * outputs + o];
    }
  }
  return matrix;
}

static void AddSeparableStages(Arena* arena, const HwLegacyTables* tables,
                               int index, HwGraphTransform* transform) {
  const int16_t* horizontal = (const int16_t*)tables->horizontal16[index];
  int16_t* transposed = Take(arena, 256);
  for (int i = 0; i < 256; ++i) {
    transposed[i] = tables->vertical16[index][i % 16][i / 16];
  }
  transform->vertical = transposed;
  transform->horizontal = Interleaved(arena, horizontal, 16, 16);
  transform->order = tables->order16[index];
}

static void AddLeadingVectors(Arena* arena, int kind, HwLegacyModel* model) {
  int16_t (*vectors)[16] = (int16_t (*)[16])Take(arena, 16 * HwArea(kind));
  for (int k = 0; k < 16; ++k) {
    int16_t impulse[kMaxPixels] = {0}, vector[kMaxPixels];
    impulse[k] = 1 << kBasisBits;
    HwLegacyInverseTransform(HwLegacyGetKernels(1), kind,
                             HwTransformOf(model, kind, kLearned), impulse, 16,
                             vector);
    for (int i = 0; i < HwArea(kind); ++i) vectors[i][k] = vector[i];
  }
  model->kinds[kind].leading_vectors = vectors;
}

static void AddKind(Arena* arena, int kind, const void* predictors,
                    const void* bases, HwLegacyModel* model) {
  HwKindModel* out = &model->kinds[kind];
  const int pixels = HwArea(kind), boundary = HwBoundaryLength(kind);
  for (int mode = 0; mode < HwTrainedModes(kind); ++mode) {
    const int16_t* table =
        (const int16_t*)predictors + mode * boundary * pixels;
    out->predictors[mode] = Interleaved(arena, table, boundary, pixels);
  }
  const int size = HwMin(pixels, 64);
  const int count = HwTrainedModes(kind) + (kind == kChroma ? 1 : 2);
  for (int n = 0; n < count; ++n) {
    const int16_t* table = (const int16_t*)bases + n * size * size;
    HwGraphTransform* transform = &out->transforms[n];
    transform->dense = Interleaved(arena, table, size, size);
    if (kind == kLuma16)
      AddSeparableStages(arena, &model->tables, n, transform);
  }
  if (kind != kChroma) AddLeadingVectors(arena, kind, model);
}

HwLegacyModel* HwLegacyLoadModel(const uint8_t* data, size_t size) {
  if (size != sizeof(HwLegacyTables)) return NULL;
  HwLegacyModel* model = calloc(1, sizeof(*model));
  // Room for every table is more than enough.
  void* matrices = malloc(size + 63);
  if (!model || !matrices) {
    free(model);
    free(matrices);
    return NULL;
  }
  const HwLegacyTables* tables = memcpy(&model->tables, data, size);
  model->matrices = matrices;
  // Onto a cache line. Windows has no aligned_alloc.
  Arena arena = {(int16_t*)((char*)matrices + -(uintptr_t)matrices % 64)};
  AddKind(&arena, kLuma4, tables->predictors4, tables->bases4, model);
  AddKind(&arena, kLuma8, tables->predictors8, tables->bases8, model);
  AddKind(&arena, kLuma16, tables->predictors16, tables->bases16, model);
  AddKind(&arena, kChroma, tables->predictors_chroma, tables->bases_chroma,
          model);
  return model;
}

void HwLegacyFreeModel(HwLegacyModel* model) {
  if (model) free(model->matrices);
  free(model);
}
