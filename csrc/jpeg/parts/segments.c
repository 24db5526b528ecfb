#include "jpeg/parts/segments.h"

#include <stdlib.h>
#include <string.h>

enum {
  kBaseline = 0xc0,
  kProgressive = 0xc2,
  kHuffmanTables = 0xc4,
  kExtension = 0xc8,
  kArithmeticTables = 0xcc,
  kLastFrame = 0xcf,
  kStartOfImage = 0xd8,
  kEndOfImage = 0xd9,
  kStartOfScan = 0xda,
  kStepTables = 0xdb,
  kNumberOfLines = 0xdc,
  kRestartInterval = 0xdd,
  kJpegLsFrame = 0xf7,
};
// Each takes a pass over its blocks, however few bytes it has.
enum { kMostScans = 256 };
enum { kMostSampling = 4, kMostShift = 11 };

const uint8_t kHwZigzag[kCoefficients] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,
    12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6,  7,  14, 21, 28,
    35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
    58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63};

static int Read16(const uint8_t* bytes) { return bytes[0] << 8 | bytes[1]; }
static int DivideUp(int a, int b) { return (a + b - 1) / b; }

static int StartsFrame(int marker) {
  if (marker == kHuffmanTables || marker == kExtension ||
      marker == kArithmeticTables)
    return 0;
  return (marker >= kBaseline && marker <= kLastFrame) ||
         marker == kJpegLsFrame;
}

static int HasLength(int marker) {
  return marker >= kBaseline && marker != kMarker &&
         (marker < kFirstRestart || marker > kEndOfImage);
}

// Passes whatever lies between segments, coded data included. Returns the
// marker, or 0 at the end.
static int TakeSegment(HwSpan bytes, size_t* position, HwSpan* body) {
  for (size_t at = *position; at + 4 <= bytes.size; ++at) {
    const uint8_t* next = memchr(bytes.data + at, kMarker, bytes.size - at - 3);
    if (!next || next[1] == kEndOfImage) return 0;
    at = next - bytes.data;
    if (!HasLength(next[1])) continue;
    const size_t length = Read16(next + 2);
    if (length < 2 || length > bytes.size - at - 2) return 0;
    *body = (HwSpan){next + 4, length - 2};
    *position = at + 2 + length;
    return next[1];
  }
  return 0;
}

// A scanner may give the height only after the first scan.
static int LateHeight(HwSpan bytes, size_t position) {
  HwSpan body;
  for (int marker; (marker = TakeSegment(bytes, &position, &body));) {
    if (marker == kNumberOfLines && body.size == 2) return Read16(body.data);
  }
  return 0;
}

static int ReadComponents(const uint8_t* fields, HwJpegFrame* frame) {
  int most_across = 1, most_down = 1;
  for (int i = 0; i < frame->count; ++i, fields += 3) {
    const int across = fields[1] >> 4, down = fields[1] & 15;
    if (!across || !down || HwMax(across, down) > kMostSampling ||
        fields[2] >= kTables)
      return 0;
    HwComponent* component = &frame->components[i];
    *component = (HwComponent){.id = fields[0], .table = fields[2]};
    component->across = frame->count > 1 ? across : 1;
    component->down = frame->count > 1 ? down : 1;
    most_across = HwMax(most_across, component->across);
    most_down = HwMax(most_down, component->down);
  }
  frame->mcu_columns = DivideUp(frame->width, 8 * most_across);
  frame->mcu_rows = DivideUp(frame->height, 8 * most_down);
  for (int i = 0; i < frame->count; ++i) {
    HwComponent* each = &frame->components[i];
    each->columns = frame->mcu_columns * each->across;
    each->rows = frame->mcu_rows * each->down;
    each->own_columns = DivideUp(frame->width * each->across, 8 * most_across);
    each->own_rows = DivideUp(frame->height * each->down, 8 * most_down);
  }
  return 1;
}

static int ReadFrame(HwSegments* segments, int marker, HwSpan body) {
  HwJpegFrame* frame = &segments->frame;
  if (frame->count || body.size < 6) return 0;
  const int stated = Read16(body.data + 1);
  frame->height =
      stated ? stated : LateHeight(segments->bytes, segments->position);
  frame->width = Read16(body.data + 3);
  frame->bits = body.data[0];
  frame->count = body.data[5];
  frame->is_progressive = marker == kProgressive;
  return frame->is_modelled = marker <= kProgressive && frame->bits == 8 &&
                              frame->width && frame->height && frame->count &&
                              frame->count <= kMostComponents &&
                              body.size >= 6 + 3 * (size_t)frame->count &&
                              ReadComponents(body.data + 6, frame);
}

static int ReadHuffmanTables(HwSegments* segments, HwSpan body) {
  for (size_t at = 0; at < body.size;) {
    const int kind = body.data[at] >> 4, number = body.data[at] & 15;
    if (kind > kAc || number >= kTables || body.size - at <= kLongestCode)
      return 0;
    const uint8_t* counts = segments->codes[kind][number] = body.data + at + 1;
    int room = 1;
    for (int i = 0; i < kLongestCode && room >= 0; ++i) {
      room = 2 * room - counts[i];
      at += counts[i];
    }
    at += 1 + kLongestCode;
    if (room < 0 || at > body.size) return 0;
  }
  return 1;
}

static int ReadStepTables(HwSegments* segments, HwSpan body) {
  for (size_t at = 0; at < body.size;) {
    const int is_wide = body.data[at] >> 4 != 0, number = body.data[at] & 15;
    const uint8_t* steps = body.data + at + 1;
    at += 1 + (kCoefficients << is_wide);
    if (number >= kTables || at > body.size) return 0;
    for (int i = 0; i < kCoefficients; ++i)
      segments->steps[number][i] = is_wide ? Read16(steps + 2 * i) : steps[i];
  }
  return 1;
}

static int ReadScanPart(HwSegments* segments, const uint8_t* fields,
                        HwScanPart* part) {
  HwJpegFrame* frame = &segments->frame;
  const HwScan* scan = &segments->scan;
  for (part->component = 0; frame->components[part->component].id != fields[0];)
    if (++part->component == frame->count) return 0;
  HwComponent* component = &frame->components[part->component];
  for (int i = 0; i < kCoefficients; ++i)
    component->steps[i] = HwMax(segments->steps[component->table][i], 1);
  const int needs[2] = {scan->first == 0 && !scan->refines, scan->last > 0};
  for (int kind = kDc; kind <= kAc; ++kind) {
    const int number = kind == kDc ? fields[1] >> 4 : fields[1] & 15;
    part->tables[kind] =
        needs[kind] && number < kTables ? segments->codes[kind][number] : NULL;
    if (needs[kind] && !part->tables[kind]) return 0;
  }
  return 1;
}

static int ReadScan(HwSegments* segments, HwSpan body) {
  HwScan* scan = &segments->scan;
  const int count = body.size ? body.data[0] : 0;
  if (!count || count > segments->frame.count ||
      body.size < 4 + 2 * (size_t)count || ++segments->scans > kMostScans)
    return 0;
  *scan = (HwScan){
      .count = count, .last = kCoefficients - 1, .interval = scan->interval};
  // Some writers leave these fields of a sequential scan as zeros.
  if (segments->frame.is_progressive) {
    const uint8_t* band = body.data + 1 + 2 * count;
    scan->first = band[0];
    scan->last = band[1];
    scan->refines = band[2] >> 4 != 0;
    scan->shift = band[2] & 15;
    if (scan->first > scan->last || scan->last >= kCoefficients ||
        (scan->first ? count > 1 : scan->last > 0) || scan->shift > kMostShift)
      return 0;
  }
  for (int i = 0; i < count; ++i) {
    if (!ReadScanPart(segments, body.data + 1 + 2 * i, &scan->parts[i]))
      return 0;
  }
  return 1;
}

static int ReadSegment(HwSegments* segments, int marker, HwSpan body) {
  if (StartsFrame(marker)) return ReadFrame(segments, marker, body);
  if (marker == kHuffmanTables) return ReadHuffmanTables(segments, body);
  if (marker == kStepTables) return ReadStepTables(segments, body);
  if (marker == kStartOfScan) return ReadScan(segments, body);
  if (marker == kRestartInterval && body.size == 2)
    segments->scan.interval = Read16(body.data);
  return 1;
}

int HwFindScan(HwSegments* segments) {
  HwSpan body;
  for (int marker;
       (marker = TakeSegment(segments->bytes, &segments->position, &body));) {
    if (!ReadSegment(segments, marker, body))
      return segments->frame.is_modelled = 0;
    if (marker == kStartOfScan) return 1;
  }
  return 0;
}

// Its size is still wanted where a table before it could not be read.
static void FindLateFrame(HwSegments* segments) {
  HwSpan body;
  for (int marker;
       !segments->frame.count &&
       (marker = TakeSegment(segments->bytes, &segments->position, &body));) {
    if (StartsFrame(marker)) ReadFrame(segments, marker, body);
    segments->frame.is_modelled = 0;
  }
}

int HwReadJpegFrame(HwSpan bytes, HwJpegFrame* frame) {
  if (bytes.size < 2 || Read16(bytes.data) != (kMarker << 8 | kStartOfImage))
    return 0;
  HwSegments segments = {.bytes = bytes};
  while (HwFindScan(&segments));
  FindLateFrame(&segments);
  *frame = segments.frame;
  for (int i = 0; frame->is_modelled && i < frame->count; ++i)
    frame->is_modelled = frame->components[i].steps[0] != 0;  // It has a scan.
  return frame->width && frame->height && frame->count;
}

uint64_t HwCountBlocks(const HwJpegFrame* frame) {
  uint64_t count = 0;
  for (int i = 0; i < frame->count; ++i)
    count += frame->components[i].columns * frame->components[i].rows;
  return count;
}

HwStatus HwAllocateBlocks(HwJpegFrame* frame) {
  for (int i = 0; i < frame->count; ++i) {
    HwComponent* each = &frame->components[i];
    each->blocks = calloc(each->columns * each->rows, sizeof(HwCoefficients));
    if (!each->blocks) return HW_OUT_OF_MEMORY;
  }
  return HW_OK;
}

void HwFreeBlocks(HwJpegFrame* frame) {
  for (int i = 0; i < kMostComponents; ++i) {
    free(frame->components[i].blocks);
    frame->components[i].blocks = NULL;
  }
}
