// Each of a few contexts has a vote on a bit's logit, and moves it against the
// error. Pieces that are compressed already, such as a video, are passed as
// they are, which is far quicker.

#include "jpeg/bytes.h"

#include <stdlib.h>

#include "base/checksum.h"

enum {
  kPieceBytes = 2048,
  kChanceBits = 16,
  kContexts = 6,
  kMostTableBits = 18
};

typedef struct {
  int16_t logit;  // In 256ths of a bit.
  int16_t count;
} Vote;

typedef struct {
  HwByteCoder* coder;  // NULL while it is primed.
  uint64_t history;    // The last eight bytes.
  int table_bits;
  Vote (*table)[16];  // For each context, the decisions of half a byte.
} Model;

static int CodeBit(HwByteCoder* coder, int zero, int bit) {
  if (!coder) return bit;
  if (!coder->put) return HwReadDecision(&coder->reader, zero, kChanceBits);
  coder->put(coder->writer, bit ? zero : 0, bit ? 1 << kChanceBits : zero,
             kChanceBits);
  return bit;
}

static int ChanceOfZero(int logit) {
  const int exponent = HwClamp(logit, -11 * 256, 11 * 256) + 11 * 256;
  const uint64_t odds = (uint64_t)(256 + exponent % 256) << exponent / 256;
  const uint64_t even = 256 << 11;
  return (even << kChanceBits) / (even + odds);
}

// `high` is 0 for a byte's first half, and then 16 plus that half.
static int CodeHalf(Model* model, int high, int half) {
  static const int kLengths[kContexts] = {0, 1, 2, 3, 4, 6};
  Vote* votes[kContexts];
  for (int i = 0; i < kContexts; ++i) {
    const uint64_t context =
        model->history & ((UINT64_C(1) << 8 * kLengths[i]) - 1);
    const uint64_t hash = HwMix(HwMix(0, context << 8 | high << 3 | i), 0);
    votes[i] = model->table[hash & ((1 << model->table_bits) - 1)];
  }
  int node = 1;
  for (int shift = 3; shift >= 0; --shift) {
    int logit = 0;
    for (int i = 0; i < kContexts; ++i) logit += votes[i][node].logit;
    const int zero = ChanceOfZero(logit);
    const int bit = CodeBit(model->coder, zero, half >> shift & 1);
    const int error = zero - (!bit << kChanceBits);
    for (int i = 0; i < kContexts; ++i) {
      Vote* vote = &votes[i][node];
      const int move = error / (100 + 60 * vote->count);
      vote->logit = HwClamp(vote->logit + move, -4096, 4096);
      vote->count += vote->count < 16;
    }
    node = 2 * node + bit;
  }
  return node - 16;
}

static int CodeByte(Model* model, int byte) {
  const int high = CodeHalf(model, 0, byte >> 4);
  byte = high << 4 | CodeHalf(model, 16 + high, byte & 15);
  model->history = model->history << 8 | byte;
  return byte;
}

static int PassByte(HwByteCoder* coder, int byte) {
  if (coder->put) {
    coder->put(coder->writer, byte, byte + 1, 8);
    return byte;
  }
  const uint64_t unit = coder->reader.range >> 8;
  byte = coder->reader.offset / unit & 255;
  HwPassShare(&coder->reader, unit * byte, unit);
  return byte;
}

// Whether two of its bytes are alike little more often than by chance.
static int LooksRandom(const uint8_t* bytes, int size) {
  int counts[256] = {0}, pairs = 0;
  for (int i = 0; i < size; ++i) pairs += counts[bytes[i]]++;
  return size == kPieceBytes && pairs < size * size / 400;
}

HwStatus HwCodeBytes(const HwJob* job, HwByteCoder* coder, uint8_t* bytes,
                     size_t size) {
  Model model = {.table_bits = 14};
  while (model.table_bits < kMostTableBits && size >> (model.table_bits - 4))
    ++model.table_bits;
  model.table = calloc(1 << model.table_bits, sizeof(*model.table));
  if (!model.table) return HW_OUT_OF_MEMORY;
  for (int i = 0; i < kJpegPrimerBytes; ++i)
    CodeByte(&model, job->jpeg_model->primer[i]);
  model.coder = coder;
  HwStatus status = HW_OK;
  for (size_t left = size; left && status == HW_OK;) {
    uint8_t* piece = bytes + size - left;
    const int count = left < kPieceBytes ? left : kPieceBytes;
    const int passes = CodeBit(coder, 1 << (kChanceBits - 1),
                               coder->put && LooksRandom(piece, count));
    for (int i = 0; i < count; ++i) {
      const int known = coder->put ? piece[i] : 0;
      const int byte =
          passes ? PassByte(coder, known) : CodeByte(&model, known);
      if (!coder->put) piece[i] = byte;
    }
    left -= count;
    if (!coder->put && HwIsDamaged(&coder->reader)) status = HW_DAMAGED;
    if (HwIsCancelled(job)) status = HW_CANCELLED;
  }
  free(model.table);
  return status;
}
