// Runs a task on each tile of a picture, and lends it room for the colours.

#ifndef HYBRIDWEBP_LOSSLESS_PATTERNS_TILES_H_
#define HYBRIDWEBP_LOSSLESS_PATTERNS_TILES_H_

#include "lossless/layout.h"
#include "lossless/patterns/patterns.h"

typedef HwStatus (*HwPatternTask)(void* context, int tile, HwColour* colours);

HwStatus HwForEachPatternTile(const HwJob* job, const HwGrid* grid,
                              HwPatternTask task, void* context);

#endif  // HYBRIDWEBP_LOSSLESS_PATTERNS_TILES_H_
