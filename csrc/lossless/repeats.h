// Long runs of pixels that were seen far before. A tile cannot see those in
// another, so they are listed apart and copied in once all tiles are decoded.

#ifndef HYBRIDWEBP_LOSSLESS_REPEATS_H_
#define HYBRIDWEBP_LOSSLESS_REPEATS_H_

#include "base/pixels.h"
#include "lossless/readers.h"

// A repeat's fields, in pixels. Each is coded as its change from the last's.
enum { kGap, kLength, kRowsBack, kColumnsBack, kRepeatFields };

// Checks the list and passes it. Unless `canvas` is NULL, makes the copies.
HwStatus HwReadRepeats(const HwHeader* header, HwBitReader* reader,
                       const HwCanvas* canvas);

#endif  // HYBRIDWEBP_LOSSLESS_REPEATS_H_
