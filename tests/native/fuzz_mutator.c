// Mutates one part of a .hwebp file and mends the framing around it, so that
// most of the fuzzer's files get past the parser.

#include <stdlib.h>
#include <string.h>

#include "base/spans.h"
#include "library/container.h"

size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t capacity);

enum { kVp8SidesOffset = 6 };  // RFC 6386, section 9.1.

static size_t WriteLength(uint8_t* out, size_t length) {
  size_t count = 0;
  for (; length > 127; length >>= 7) out[count++] = 128 | (length & 127);
  out[count++] = length;
  return count;
}

// Mutates a random chunk's payload, which may grow or shrink.
static size_t MutateChunk(uint8_t* file, size_t size, size_t capacity,
                          const HwFile* parsed, unsigned* seed) {
  const int version = parsed->header.version;
  HwSpan unread = parsed->chunks, chunk, chosen = {0};
  size_t length_offset = 0, start = unread.data - file;
  for (int seen = 1; HwTakeChunk(version, &unread, &chunk) >= 0; ++seen) {
    if (rand_r(seed) % seen == 0) {
      chosen = chunk;
      length_offset = start + 1;
    }
    start = unread.data - file;
  }
  const int has_length = chosen.data != file + length_offset;
  const size_t end = chosen.data - file + chosen.size, rest = size - end;
  uint8_t* payload =
      size + kMaxLengthBytes < capacity ? malloc(capacity) : NULL;
  if (!payload) return LLVMFuzzerMutate(file, size, capacity);

  memcpy(payload, chosen.data, chosen.size);
  const size_t room = chosen.size + capacity - size - kMaxLengthBytes;
  const size_t length = LLVMFuzzerMutate(payload, chosen.size, room);
  memcpy(payload + length, file + end, rest);
  const size_t offset =
      length_offset +
      (has_length ? WriteLength(file + length_offset, length) : 0);
  memcpy(file + offset, payload, length + rest);
  free(payload);
  return offset + length + rest;
}

// Mutates a random frame of an animation's colour or alpha, in its place.
static void MutateFrame(uint8_t* file, const HwFile* parsed, unsigned* seed) {
  HwSpan rest = {0}, piece = {0};
  if (rand_r(seed) % 2 || !HwFindChunks(parsed, kAlphaTag, &rest))
    HwFindChunks(parsed, kColourTag, &rest);
  for (int i = rand_r(seed) % parsed->timing.frames; i >= 0; --i)
    HwTakePiece(&rest, 0, &piece);
  LLVMFuzzerMutate(file + (piece.data - file), piece.size, piece.size);
}

// A VP8 frame repeats its width and height, which must be the tile's.
static void MendPaperTiles(uint8_t* file, size_t size) {
  HwFile parsed;
  if (HwParseFile(file, size, &parsed) != HW_OK) return;
  const HwHeader* header = &parsed.header;
  if (header->profile != HW_PROFILE_PAPER) return;
  HwSpan chunk;
  for (int tile = 0, tag;
       (tag = HwTakeChunk(1, &parsed.chunks, &chunk)) >= 0;) {
    if (tag != kColourTag) continue;
    const uint16_t sides[2] = {header->width, HwTileHeight(header, tile++)};
    if (chunk.size < kVp8SidesOffset + sizeof(sides)) continue;
    memcpy(file + (chunk.data - file) + kVp8SidesOffset, sides, sizeof(sides));
  }
}

size_t LLVMFuzzerCustomMutator(uint8_t* file, size_t size, size_t capacity,
                               unsigned seed) {
  HwFile parsed;
  const int parses = HwParseFile(file, size, &parsed) == HW_OK;
  const int choice = rand_r(&seed) % 16;
  if (!parses || choice < 2) {
    size = LLVMFuzzerMutate(file, size, capacity);
  } else if (choice < 5) {
    const size_t fields = parsed.chunks.data - file - kCrcOffset;
    LLVMFuzzerMutate(file + kCrcOffset, fields, fields);
  } else if (choice > 6 && parsed.timing.frames > 1) {
    MutateFrame(file, &parsed, &seed);
  } else {
    size = MutateChunk(file, size, capacity, &parsed, &seed);
  }
  // A few files stay unmended, for the code that refuses them.
  if (choice == 0 || size < kCrcOffset) return size;
  const uint32_t stated_size = size;
  memcpy(file + kSizeOffset, &stated_size, sizeof(stated_size));
  if (choice != 2) MendPaperTiles(file, size);
  return size;
}
