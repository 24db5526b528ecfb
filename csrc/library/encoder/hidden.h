// Replaces the colours under an alpha of 0, before any coder can see them.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_HIDDEN_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_HIDDEN_H_

#include "base/pixels.h"

int HwHasHiddenPixels(const HwPixels* pixels);

// These two write to the samples. Black is the cheapest to code exactly.
void HwBlackenHidden(const HwPixels* pixels);
// For lossy coding: each hidden pixel gets the mean of the visible ones in its
// square of 8x8, or else in the last square to the left that has any.
void HwFlattenHidden(const HwPixels* pixels);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_HIDDEN_H_
