#include "lossless/encoder/survey.h"

#include <stdlib.h>

#include "lossless/encoder/encoders.h"

enum { kColourSlotBits = 13, kRunSlotBits = 18 };
// A pixel has left the hash of a run after 64 / kRunShift others.
enum { kRunShift = 8 };

static uint64_t Scramble(uint64_t value) {
  return value * UINT64_C(0x9e3779b97f4a7c15);
}

int HwCountColours(const HwPixels* pixels, int limit) {
  // The first pixel's colour marks an empty slot.
  const uint32_t first = HwArgbAt(pixels->samples, 0, pixels->channels);
  uint32_t slots[1 << kColourSlotBits] = {0}, previous = 0;
  int count = 1;
  for (int y = 0; y < pixels->height; ++y) {
    const uint8_t* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels) ^ first;
      if (!colour || colour == previous) continue;
      previous = colour;
      int slot = Scramble(colour) >> (64 - kColourSlotBits);
      while (slots[slot] && slots[slot] != colour) {
        slot = (slot + 1) % (1 << kColourSlotBits);
      }
      if (!slots[slot] && ++count > limit) return count;
      slots[slot] = colour;
    }
  }
  return count;
}

float HwRepeatedShare(const HwJob* job, const HwPixels* pixels) {
  uint32_t* seen = calloc(1 << kRunSlotBits, sizeof(*seen));
  if (!seen) return -1;
  uint64_t novel = 1, repeated = 0;
  for (int y = 1; y < pixels->height && !HwIsCancelled(job); ++y) {
    const uint8_t *row = HwRowOf(pixels, y), *above = HwRowOf(pixels, y - 1);
    uint64_t run = 0;
    uint32_t west = 0;
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels);
      run = (run << kRunShift) + Scramble(colour);
      if (colour != west && colour != HwArgbAt(above, x, pixels->channels)) {
        const uint64_t hash = Scramble(run ^ run >> 32);
        uint32_t* slot = &seen[hash >> (64 - kRunSlotBits)];
        ++novel;
        repeated += *slot == (uint32_t)hash;
        *slot = (uint32_t)hash;
      }
      west = colour;
    }
  }
  free(seen);
  return (float)repeated / novel;
}
