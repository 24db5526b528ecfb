// Finds and writes what lossless/repeats.h reads.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_REPEATS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_REPEATS_H_

#include "lossless/encoder/writers.h"
#include "lossless/layout.h"

// In pixels, which are numbered in reading order.
typedef struct {
  int start, length, distance;
} HwRepeat;

// Zeros stand for none.
typedef struct {
  HwRepeat* list;
  int count;
  float share;  // Of the pixels that differ from both west and north.
} HwRepeats;

// For 8-bit rows without gaps. The caller frees the list, whatever the status.
HwStatus HwFindRepeats(const HwJob* job, const HwPixels* pixels,
                       HwRepeats* repeats);
void HwWriteRepeats(HwWriter* writer, const HwRepeats* repeats, int width);

// Makes the repeated pixels of a tile cheap to code. `colours` holds it in rows
// without gaps, and the picture has `width` columns.
void HwBlankRepeats(const HwRepeats* repeats, int width, HwRectangle tile,
                    uint32_t* colours);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_REPEATS_H_
