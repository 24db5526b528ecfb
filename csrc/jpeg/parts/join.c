// Puts a JPEG file together from its parts.

#include <stdlib.h>
#include <string.h>

#include "jpeg/parts/scan.h"

typedef struct {
  uint16_t bits, length;  // A symbol that has no code has no length.
} Code;

typedef struct {
  uint8_t *next, *end;
  uint64_t bits;
  int count;  // Of the bits that wait, which is under 32.
  int failed;
} Output;

typedef struct {
  Output output;
  HwSpan quirks;
  uint64_t usual_choices;  // Before the next unusual one.
  int padding;             // The last bit of it.
  const HwScan* scan;
  int is_progressive;
  Code codes[kMostComponents][2][256];
  int last_dc[kMostComponents];
  HwRun run;
  uint8_t corrections[kLongestRun * kCoefficients];
} Joiner;

static void PutByte(Output* output, int byte) {
  output->failed |= output->next == output->end;
  if (!output->failed) *output->next++ = byte;
}

static void PutWholeBytes(Output* output) {
  while (output->count >= 8) {
    const uint8_t byte = output->bits >> (output->count -= 8);
    PutByte(output, byte);
    if (byte == kMarker) PutByte(output, 0);
  }
}

HW_INLINE void PutBits(Output* output, uint32_t bits, int count) {
  output->bits = output->bits << count | bits;
  if ((output->count += count) < 32) return;
  const uint32_t word = __builtin_bswap32(output->bits >> (output->count - 32));
  const int has_marker = ((~word - 0x01010101) & word & 0x80808080) != 0;
  if (has_marker || output->end - output->next < 4) {
    PutWholeBytes(output);
    return;
  }
  memcpy(output->next, &word, sizeof(word));
  output->next += sizeof(word);
  output->count -= 32;
}

// A symbol, and the lowest `count` of `bits` after it.
HW_INLINE void PutSymbol(Output* output, Code code, int bits, int count) {
  output->failed |= !code.length;
  PutBits(output, code.bits << count | (bits & ((1 << count) - 1)),
          code.length + count);
}

HW_INLINE void PutValue(Output* output, const Code* codes, int zeros,
                        int value) {
  const int size = HwLog2(2 * abs(value) + 1);
  PutSymbol(output, codes[zeros << 4 | size], value - (value < 0), size);
}

static void ReadQuirk(Joiner* joiner) {
  HwSpan* quirks = &joiner->quirks;
  joiner->usual_choices = quirks->size ? 0 : UINT64_MAX;
  for (int shift = 0, more = 1; more && quirks->size && shift < 64;
       shift += 7, ++quirks->data, --quirks->size) {
    joiner->usual_choices |= (uint64_t)(*quirks->data & 127) << shift;
    more = *quirks->data & 128;
  }
}

HW_INLINE int Choose(Joiner* joiner, int usual) {
  if (joiner->usual_choices--) return usual;
  ReadQuirk(joiner);
  return !usual;
}

static void EndRun(Joiner* joiner) {
  const HwRun run = joiner->run;
  if (!run.blocks) return;
  const int size = HwLog2(run.blocks);
  PutSymbol(&joiner->output, joiner->codes[0][kAc][size << 4], run.blocks,
            size);
  for (int i = 0; i < run.corrections; ++i)
    PutBits(&joiner->output, joiner->corrections[i], 1);
  joiner->run = (HwRun){0};
}

static void EndInterval(Joiner* joiner) {
  EndRun(joiner);
  while (joiner->output.count % 8) {
    joiner->padding = Choose(joiner, joiner->padding);
    PutBits(&joiner->output, joiner->padding, 1);
  }
  PutWholeBytes(&joiner->output);
  memset(joiner->last_dc, 0, sizeof(joiner->last_dc));
}

static int PutRestart(void* coder, int marker) {
  Joiner* joiner = coder;
  EndInterval(joiner);
  do {
    PutByte(&joiner->output, kMarker);
  } while (Choose(joiner, 0));
  PutByte(&joiner->output, marker);
  return !joiner->output.failed;
}

// A bit for each coefficient that is not 0, found four at a time.
HW_INLINE uint64_t FindValues(const int16_t* block) {
  const uint64_t low_bits = UINT64_C(0x7fff7fff7fff7fff);
  uint64_t found = 0;
  HW_UNROLLED for (int i = 0; i < kCoefficients; i += 4) {
    uint64_t four;
    memcpy(&four, block + i, sizeof(four));
    const uint64_t tops = (((four & low_bits) + low_bits) | four) & ~low_bits;
    found |= tops * UINT64_C(0x200040008001) >> 60 << i;
  }
  return found;
}

static uint64_t AtLeast(const int16_t* block, uint64_t among, int magnitude) {
  for (uint64_t rest = among; rest; rest &= rest - 1) {
    const int at = __builtin_ctzll(rest);
    among ^= (uint64_t)(abs(block[at]) < magnitude) << at;
  }
  return among;
}

HW_INLINE void PutDc(Joiner* joiner, int part, const int16_t* block) {
  const int value = block[0] >> joiner->scan->shift;
  if (joiner->scan->refines) {
    PutBits(&joiner->output, value & 1, 1);
    return;
  }
  PutValue(&joiner->output, joiner->codes[part][kDc], 0,
           value - joiner->last_dc[part]);
  joiner->last_dc[part] = value;
}

// This and PutRefinements return the place after the last of the `fresh`.
HW_INLINE int PutValues(Output* output, const Code* codes, const int16_t* block,
                        uint64_t fresh, int next, int shift) {
  for (; fresh; fresh &= fresh - 1) {
    const int at = __builtin_ctzll(fresh);
    for (; at - next >= 16; next += 16)
      PutSymbol(output, codes[kSixteenZeros], 0, 0);
    const int value = block[at];
    PutValue(output, codes, at - next,
             (value + (value < 0) * ((1 << shift) - 1)) >> shift);
    next = at + 1;
  }
  return next;
}

static int PutRefinements(Joiner* joiner, const int16_t* block, uint64_t fresh,
                          uint64_t known) {
  const Code* codes = joiner->codes[0][kAc];
  int next = joiner->scan->first, zeros = 0;
  for (int at = next; fresh & HwBand(at, kCoefficients); ++at) {
    if (known >> at & 1) continue;
    if (fresh >> at & 1) {
      PutValue(&joiner->output, codes, zeros, block[at] < 0 ? -1 : 1);
    } else if (++zeros == 16) {
      PutSymbol(&joiner->output, codes[kSixteenZeros], 0, 0);
    } else {
      continue;
    }
    for (uint64_t rest = known & HwBand(next, at); rest; rest &= rest - 1) {
      const int magnitude = abs(block[__builtin_ctzll(rest)]);
      PutBits(&joiner->output, magnitude >> joiner->scan->shift & 1, 1);
    }
    next = at + 1;
    zeros = 0;
  }
  return next;
}

static void PutBand(Joiner* joiner, const int16_t* block) {
  const HwScan* scan = joiner->scan;
  const uint64_t band = HwBand(scan->first, scan->last + 1);
  const uint64_t values =
      AtLeast(block, FindValues(block) & band, 1 << scan->shift);
  const uint64_t known =
      scan->refines ? AtLeast(block, values, 2 << scan->shift) : 0;
  const uint64_t fresh = values ^ known;
  HwRun* run = &joiner->run;
  if (run->blocks && (fresh || run->blocks == kLongestRun ||
                      Choose(joiner, HwIsUsualToEnd(*run))))
    EndRun(joiner);
  const int next = scan->refines
                       ? PutRefinements(joiner, block, fresh, known)
                       : PutValues(&joiner->output, joiner->codes[0][kAc],
                                   block, fresh, scan->first, scan->shift);
  if (next > scan->last) return;
  ++run->blocks;
  for (uint64_t rest = known >> next << next; rest; rest &= rest - 1) {
    joiner->corrections[run->corrections++] =
        abs(block[__builtin_ctzll(rest)]) >> scan->shift & 1;
  }
}

static void PutWholeBlock(Joiner* joiner, int part, const int16_t* block) {
  const Code* codes = joiner->codes[part][kAc];
  PutDc(joiner, part, block);
  int next = PutValues(&joiner->output, codes, block,
                       FindValues(block) >> 1 << 1, 1, 0);
  for (; next + 16 <= kCoefficients && Choose(joiner, 0); next += 16)
    PutSymbol(&joiner->output, codes[kSixteenZeros], 0, 0);
  if (next < kCoefficients) PutSymbol(&joiner->output, codes[kEndOfBand], 0, 0);
}

static int PutBlock(void* coder, int part, int16_t* block) {
  Joiner* joiner = coder;
  if (!joiner->is_progressive) {
    PutWholeBlock(joiner, part, block);
  } else if (joiner->scan->first) {
    PutBand(joiner, block);
  } else {
    PutDc(joiner, part, block);
  }
  return !joiner->output.failed;
}

static void SpreadCodes(const uint8_t* table, Code codes[256]) {
  memset(codes, 0, 256 * sizeof(*codes));
  const uint8_t* symbol = table + kLongestCode;
  for (int length = 1, bits = 0; length <= kLongestCode; ++length, bits *= 2) {
    for (int i = 0; i < table[length - 1]; ++i)
      codes[*symbol++] = (Code){bits++, length};
  }
}

static void PutScan(Joiner* joiner, const HwJpegFrame* frame) {
  const HwScan* scan = joiner->scan;
  for (int part = 0; part < scan->count; ++part) {
    for (int kind = kDc; kind <= kAc; ++kind) {
      const uint8_t* table = scan->parts[part].tables[kind];
      if (table) SpreadCodes(table, joiner->codes[part][kind]);
    }
  }
  HwWalkScan(frame, scan, (HwScanVisitor){PutBlock, PutRestart}, joiner);
  EndInterval(joiner);
}

static void PutSkeleton(Output* output, HwSpan bytes, size_t from, size_t to) {
  output->failed |= to - from > (size_t)(output->end - output->next);
  if (output->failed) return;
  memcpy(output->next, bytes.data + from, to - from);
  output->next += to - from;
}

HwStatus HwJoinJpeg(const HwJpegParts* parts, uint8_t* jpeg, size_t size) {
  Joiner* joiner = malloc(sizeof(*joiner));
  if (!joiner) return HW_OUT_OF_MEMORY;
  memset(joiner, 0, offsetof(Joiner, corrections));  // Few files touch those.
  HwSegments segments = {.bytes = parts->skeleton};
  Output* output = &joiner->output;
  *output = (Output){.next = jpeg, .end = jpeg + size};
  joiner->quirks = parts->quirks;
  joiner->padding = 1;
  joiner->scan = &segments.scan;
  joiner->is_progressive = parts->frame.is_progressive;
  ReadQuirk(joiner);
  size_t copied = 0;
  while (!output->failed && HwFindScan(&segments)) {
    PutSkeleton(output, parts->skeleton, copied, segments.position);
    copied = segments.position;
    PutScan(joiner, &parts->frame);
  }
  PutSkeleton(output, parts->skeleton, copied, parts->skeleton.size);
  const int fits = !output->failed && output->next == output->end;
  free(joiner);
  return fits ? HW_OK : HW_DAMAGED;
}
