// Checks a model file, which may be a stranger's. Only its shapes and its
// places decide what memory is touched: any bytes will do for the rest.

#include <string.h>

#include "base/checksum.h"
#include "lossy/model.h"

const HwFamily kHwFamilies[kFamilies] = {
    {4, 4, 16},   {8, 4, 32},   {8, 8, 64},   {16, 4, 64}, {16, 8, 64},
    {16, 16, 64}, {32, 32, 64}, {32, 16, 64}, {32, 8, 64}};

const uint8_t kHwModelMagic[4] = {0x89, 'H', 'W', 'M'};

// graph-2.bin is older than headers. Its hash is of all its bytes.
enum { kModel2Size = 821352, kLeastFamilies = 7 };
static const HwModelHeader kModel2Header = {
    .hash = 0xd8da77cdu,
    .families = kLeastFamilies,
    .graphs = {16, 32, 16, 16, 32, 16, 8},
    .reflections = {15, 24, 32, 24, 24, 24, 16}};

size_t HwReadModelHeader(const uint8_t* data, HwModelHeader* header) {
  const int has_own = !memcmp(data, kHwModelMagic, sizeof(kHwModelMagic));
  memcpy(header, has_own ? data : (const void*)&kModel2Header, sizeof(*header));
  return has_own ? sizeof(*header) : 0;
}

// Copies the parts of a file to their places in a model, or only counts them.
typedef struct {
  const uint8_t* data;
  HwModel* model;
  size_t size;
} Reader;

static void ReadPart(Reader* reader, size_t start, size_t end) {
  if (reader->model)
    memcpy((uint8_t*)reader->model + start, reader->data + reader->size,
           end - start);
  reader->size += end - start;
}

// Networks lie from `first` to `last`, and have rows only for the model's
// families.
static void ReadTables(Reader* reader, int families, size_t start, size_t first,
                       size_t last, size_t end) {
  static const size_t kRows[][2] = {
      {offsetof(HwNetworkTables, first_biases), kHidden},
      {offsetof(HwNetworkTables, second), kOutputs * kHidden},
      {offsetof(HwNetworkTables, second_biases), kOutputs}};
  ReadPart(reader, start, first);
  for (size_t at = first; at < last; at += sizeof(HwNetworkTables)) {
    ReadPart(reader, at, at + kRows[0][0]);
    for (int i = 0; i < 3; ++i)
      ReadPart(reader, at + kRows[i][0],
               at + kRows[i][0] + families * kRows[i][1]);
  }
  ReadPart(reader, last, end);
}

size_t HwReadTables(const HwModelHeader* header, const uint8_t* data,
                    HwModel* model) {
  enum {
    kStill = offsetof(HwModel, tables),
    kMotion = offsetof(HwModel, motion_tables)
  };
  Reader reader = {data, model, 0};
  ReadTables(&reader, header->families, kStill,
             kStill + offsetof(HwTables, networks),
             kStill + offsetof(HwTables, blends), kStill + sizeof(HwTables));
  if (header->tools & kMotionTool) {
    ReadTables(&reader, header->families, kMotion,
               kMotion + offsetof(HwMotionTables, networks),
               kMotion + offsetof(HwMotionTables, filters),
               kMotion + sizeof(HwMotionTables));
  }
  return reader.size;
}

static size_t GraphSize(const HwModelHeader* header, int family) {
  const HwFamily* facts = &kHwFamilies[family];
  const int boundary = HwBoundaryLength(facts->width, facts->height);
  return facts->leading * (2 + boundary + header->reflections[family]);
}

static const char* CheckShapes(const HwModelHeader* header, size_t size) {
  if (header->families < kLeastFamilies || header->families > kFamilies)
    return "it has a number of block shapes that the format does not allow";
  if (header->tools & ~kKnownTools) return "it uses a newer tool";
  size_t due = HwReadTables(header, NULL, NULL), all_graphs = 0;
  for (int f = 0; f < header->families; ++f) {
    const int graphs = header->graphs[f];
    if (graphs < 2 || graphs & (graphs - 1) ||
        HwTrainedModes(header, f) > kFlat ||
        (all_graphs += graphs + 1) > kAllGraphs)
      return "it has a number of graphs that the format does not allow";
    if (header->reflections[f] > kHwFamilies[f].leading)
      return "it has more reflections than coefficients";
    due += (graphs + 1) * GraphSize(header, f);
  }
  return size == due ? NULL : "its size does not fit its shapes";
}

// Whether each of a graph's places is in the block, and there only once.
static int HasOwnPlaces(const HwFamily* facts, const uint8_t* graph) {
  uint8_t taken[kArea] = {0};
  for (int i = 0; i < facts->leading; ++i) {
    const int u = graph[2 * i], v = graph[2 * i + 1];
    if (u >= facts->width || v >= facts->height || taken[v * kSide + u]++)
      return 0;
  }
  return 1;
}

const char* HwCheckModel(const uint8_t* data, size_t size, uint32_t* hash) {
  static const char kForeign[] = "not a hybridwebp model file";
  HwModelHeader header;
  if (size < sizeof(header)) return kForeign;
  const size_t start = HwReadModelHeader(data, &header),
               unhashed = start ? offsetof(HwModelHeader, families) : 0;
  if (!start && size != kModel2Size) return kForeign;
  *hash = HwCrc32(data + unhashed, size - unhashed);
  if (*hash != header.hash) return "it is damaged: its checksum does not match";
  const char* fault = CheckShapes(&header, size - start);
  if (fault) return fault;
  const uint8_t* graph = data + start + HwReadTables(&header, NULL, NULL);
  for (int f = 0; f < header.families; ++f) {
    for (int n = 0; n <= header.graphs[f];
         ++n, graph += GraphSize(&header, f)) {
      if (!HasOwnPlaces(&kHwFamilies[f], graph))
        return "a graph has a place twice, or outside its block";
    }
  }
  return NULL;
}
