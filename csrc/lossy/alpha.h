// Alpha is decoded first, and waits on the canvas as a grey picture. So it
// needs no memory of its own.

#ifndef HYBRIDWEBP_LOSSY_ALPHA_H_
#define HYBRIDWEBP_LOSSY_ALPHA_H_

#include "base/pixels.h"

// These carry a band's alpha past the colour that overwrites that grey. The
// caller frees the plane, which is NULL if there is no memory.
void* HwSaveAlpha(const HwHeader* header, const HwCanvas* band, int rows);
void HwPaintAlpha(const HwHeader* header, const void* plane,
                  const HwCanvas* band, int rows);

#endif  // HYBRIDWEBP_LOSSY_ALPHA_H_
