#include "jpeg/parts/encoder/split.h"

#include <stdlib.h>
#include <string.h>

#include "base/encoder/buffer.h"
#include "jpeg/parts/scan.h"

enum { kQuickBits = 10 };
// A block takes less, so reading is checked against the end once for each.
enum { kSlackBytes = 512 };

typedef struct {
  uint16_t quick[1 << kQuickBits];  // A length times 256 plus a symbol, or 0.
  const uint8_t* table;
} Codes;

// The coded data up to the next marker, without the zeros that follow 0xff.
typedef struct {
  uint8_t* bytes;
  size_t size;
  uint64_t position;  // In bits.
  int failed;
} Input;

typedef struct {
  HwSegments segments;
  Input input;
  HwBuffer quirks;
  uint64_t usual_choices;  // Since the last unusual one.
  int padding;             // The last bit of it.
  Codes codes[kMostComponents][2];
  int last_dc[kMostComponents];
  HwRun run;   // So far,
  int ending;  // and the blocks that it has yet to take.
} Splitter;

// At least 57 bits, from the highest down.
HW_INLINE uint64_t Peek(const Input* input) {
  uint64_t word;
  memcpy(&word, input->bytes + input->position / 8, sizeof(word));
  return __builtin_bswap64(word) << input->position % 8;
}

HW_INLINE int TakeBits(Input* input, int count) {
  const int bits = Peek(input) >> 1 >> (63 - count);
  input->position += count;
  return bits;
}

static int TakeLongSymbol(Input* input, const uint8_t* table) {
  const uint8_t* symbols = table + kLongestCode;
  for (int i = 0, index = 0; i < kLongestCode; ++i) {
    index = 2 * index + TakeBits(input, 1);
    if (index < table[i]) return symbols[index];
    index -= table[i];
    symbols += table[i];
  }
  input->failed = 1;
  return kEndOfBand;
}

HW_INLINE int TakeSymbol(Input* input, const Codes* codes) {
  const int entry = codes->quick[Peek(input) >> (64 - kQuickBits)];
  input->position += entry >> 8;
  return entry ? entry & 255 : TakeLongSymbol(input, codes->table);
}

HW_INLINE int TakeValue(Input* input, int size) {
  const int bits = TakeBits(input, size);
  return 2 * bits < 1 << size ? bits + 1 - (1 << size) : bits;
}

HW_INLINE void Store(Input* input, int value, int16_t* coefficient) {
  input->failed |= abs(value) > kLargestCoefficient;
  *coefficient = value;
}

HW_INLINE int Note(Splitter* splitter, int choice, int usual) {
  if (choice == usual) {
    ++splitter->usual_choices;
    return choice;
  }
  uint64_t* rest = &splitter->usual_choices;
  do {
    uint8_t* byte = HwAppend(&splitter->quirks, 1);
    if (byte) *byte = (*rest & 127) | (*rest > 127) << 7;
  } while (*rest >>= 7);
  return choice;
}

static void StartInterval(Splitter* splitter) {
  const HwSpan file = splitter->segments.bytes;
  const uint8_t *next = file.data + splitter->segments.position,
                *end = file.data + file.size;
  Input* input = &splitter->input;
  *input = (Input){.bytes = input->bytes};
  for (int goes_on = 1; goes_on;) {
    const uint8_t* stop = memchr(next, kMarker, end - next);
    if (!stop) stop = end;
    goes_on = end - stop > 1 && stop[1] == 0;
    const size_t count = stop - next + goes_on;
    memcpy(input->bytes + input->size, next, count);
    input->size += count;
    next = stop + 2 * goes_on;
  }
  memset(input->bytes + input->size, 0, kSlackBytes);
  memset(splitter->last_dc, 0, sizeof(splitter->last_dc));
  splitter->run = (HwRun){0};
}

static int EndInterval(Splitter* splitter) {
  Input* input = &splitter->input;
  while (input->position % 8)
    splitter->padding = Note(splitter, TakeBits(input, 1), splitter->padding);
  size_t taken = input->position / 8;
  for (size_t i = 0; i < input->position / 8; ++i)
    taken += input->bytes[i] == kMarker;
  splitter->segments.position += taken;
  return !splitter->ending;
}

static int TakeByte(HwSegments* segments) {
  return segments->position < segments->bytes.size
             ? segments->bytes.data[segments->position++]
             : -1;
}

static int TakeRestart(void* coder, int marker) {
  Splitter* splitter = coder;
  if (!EndInterval(splitter) || TakeByte(&splitter->segments) != kMarker)
    return 0;
  int byte;
  do {
    byte = TakeByte(&splitter->segments);
  } while (Note(splitter, byte == kMarker, 0));
  StartInterval(splitter);
  return byte == marker;
}

HW_INLINE void TakeDc(Splitter* splitter, int part, int16_t* block) {
  const HwScan* scan = &splitter->segments.scan;
  Input* input = &splitter->input;
  if (scan->refines) {
    Store(input, block[0] | TakeBits(input, 1) << scan->shift, block);
    return;
  }
  const int size = TakeSymbol(input, &splitter->codes[part][kDc]);
  input->failed |= size > 15;
  splitter->last_dc[part] += TakeValue(input, size & 15);
  Store(input, splitter->last_dc[part] * (1 << scan->shift), block);
}

static void TakeWholeBlock(Splitter* splitter, int part, int16_t* block) {
  Input* input = &splitter->input;
  TakeDc(splitter, part, block);
  int next = 1, needless = 0;  // Sixteens of zeros that no value follows.
  while (next < kCoefficients) {
    const int symbol = TakeSymbol(input, &splitter->codes[part][kAc]);
    if (symbol == kEndOfBand) break;
    next += symbol >> 4;
    if (next >= kCoefficients) {
      input->failed = 1;
      return;
    }
    Store(input, TakeValue(input, symbol & 15), &block[next++]);
    needless = symbol == kSixteenZeros ? needless + 1 : 0;
  }
  while (needless--) Note(splitter, 1, 0);
  if (next + 16 <= kCoefficients) Note(splitter, 0, 0);
}

// Passes `zeros` zeros, and refines the values on the way. Returns the place of
// the next zero, or one past the band.
static int Refine(Splitter* splitter, int16_t* block, int next, int zeros) {
  const HwScan* scan = &splitter->segments.scan;
  for (; next <= scan->last && (block[next] || zeros--); ++next) {
    if (!block[next]) continue;
    const int bit = TakeBits(&splitter->input, 1) << scan->shift;
    Store(&splitter->input, block[next] + (block[next] < 0 ? -bit : bit),
          &block[next]);
  }
  return next;
}

// Returns the place where the band ends, if it does so by a run.
static int TakeFreshValues(Splitter* splitter, int16_t* block) {
  const HwScan* scan = &splitter->segments.scan;
  Input* input = &splitter->input;
  int next = scan->first;
  for (; next <= scan->last; ++next) {
    const int symbol = TakeSymbol(input, &splitter->codes[0][kAc]);
    const int zeros = symbol >> 4, size = symbol & 15;
    if (!size && symbol != kSixteenZeros) {
      splitter->ending = (1 << zeros) + TakeBits(input, zeros);
      break;
    }
    const int value = TakeValue(input, size) * (1 << scan->shift);
    next = scan->refines ? Refine(splitter, block, next, zeros) : next + zeros;
    input->failed |= next > scan->last;
    if (!input->failed) Store(input, value, &block[next]);
  }
  return next;
}

static void TakeBand(Splitter* splitter, int16_t* block) {
  const HwScan* scan = &splitter->segments.scan;
  HwRun* run = &splitter->run;
  const int starts_anew = !splitter->ending;
  const int next = starts_anew ? TakeFreshValues(splitter, block) : scan->first;
  if (next == scan->first && run->blocks && run->blocks < kLongestRun)
    Note(splitter, starts_anew, HwIsUsualToEnd(*run));
  if (starts_anew) *run = (HwRun){0};
  if (!splitter->ending) return;
  --splitter->ending;
  ++run->blocks;
  const uint64_t before = splitter->input.position;
  if (scan->refines) Refine(splitter, block, next, kCoefficients);
  run->corrections += splitter->input.position - before;
}

static int TakeBlock(void* coder, int part, int16_t* block) {
  Splitter* splitter = coder;
  const Input* input = &splitter->input;
  if (!splitter->segments.frame.is_progressive) {
    TakeWholeBlock(splitter, part, block);
  } else if (splitter->segments.scan.first) {
    TakeBand(splitter, block);
  } else {
    TakeDc(splitter, part, block);
  }
  return !input->failed && input->position <= 8 * (uint64_t)input->size;
}

static void SpreadCodes(const uint8_t* table, Codes* codes) {
  *codes = (Codes){.table = table};
  const uint8_t* symbol = table + kLongestCode;
  for (int length = 1, next = 0; length <= kQuickBits; ++length) {
    for (int i = 0; i < table[length - 1]; ++i, ++symbol) {
      for (int j = 0; j < 1 << (kQuickBits - length); ++j)
        codes->quick[next++] = length << 8 | *symbol;
    }
  }
}

static int TakeScan(Splitter* splitter, const HwJpegFrame* frame) {
  const HwScan* scan = &splitter->segments.scan;
  for (int part = 0; part < scan->count; ++part) {
    for (int kind = kDc; kind <= kAc; ++kind) {
      const uint8_t* table = scan->parts[part].tables[kind];
      if (table) SpreadCodes(table, &splitter->codes[part][kind]);
    }
  }
  StartInterval(splitter);
  return HwWalkScan(frame, scan, (HwScanVisitor){TakeBlock, TakeRestart},
                    splitter) &&
         EndInterval(splitter);
}

static void Keep(HwSpan jpeg, size_t from, size_t to, HwBuffer* skeleton) {
  uint8_t* room = HwAppend(skeleton, to - from);
  if (room) memcpy(room, jpeg.data + from, to - from);
}

static HwStatus Split(Splitter* splitter, HwJpegParts* parts) {
  HwSegments* segments = &splitter->segments;
  const HwSpan jpeg = segments->bytes;
  HwBuffer skeleton = {0};
  size_t kept = 0;
  int is_read = 1;
  while (is_read && HwFindScan(segments)) {
    Keep(jpeg, kept, segments->position, &skeleton);
    is_read = TakeScan(splitter, &parts->frame);
    kept = segments->position;
  }
  if (is_read) Keep(jpeg, kept, jpeg.size, &skeleton);
  parts->skeleton = (HwSpan){skeleton.bytes.data, skeleton.bytes.size};
  parts->quirks =
      (HwSpan){splitter->quirks.bytes.data, splitter->quirks.bytes.size};
  if (skeleton.failed || splitter->quirks.failed) return HW_OUT_OF_MEMORY;
  return is_read ? HW_OK : HW_DAMAGED;
}

HwStatus HwSplitJpeg(HwSpan jpeg, HwJpegParts* parts) {
  // Each block takes a bit at least, so a short file cannot claim much memory.
  if (HwCountBlocks(&parts->frame) / 8 > jpeg.size) return HW_DAMAGED;
  Splitter* splitter = calloc(1, sizeof(*splitter));
  uint8_t* unstuffed = malloc(jpeg.size + kSlackBytes);
  HwStatus status = splitter && unstuffed ? HwAllocateBlocks(&parts->frame)
                                          : HW_OUT_OF_MEMORY;
  if (status == HW_OK) {
    splitter->segments.bytes = jpeg;
    splitter->input.bytes = unstuffed;
    splitter->padding = 1;
    status = Split(splitter, parts);
  }
  free(unstuffed);
  free(splitter);
  return status;
}

void HwFreeJpegParts(HwJpegParts* parts) {
  free((void*)parts->skeleton.data);
  free((void*)parts->quirks.data);
  HwFreeBlocks(&parts->frame);
  parts->skeleton = parts->quirks = (HwSpan){0};
}
