// The alpha of version 2's lossy pictures: a checksum, and then a grey picture
// of the lossless coder.

#ifndef HYBRIDWEBP_FILE_ALPHA_H_
#define HYBRIDWEBP_FILE_ALPHA_H_

#include "file/pixels.h"

// Leaves it on the canvas as a grey picture, so it needs no memory of its own.
HwStatus HwDecodeAlpha(const HwJob* job, HwSpan chunk, const HwCanvas* canvas);

// These carry a band's alpha past the colour that overwrites that grey. The
// caller frees the plane, which is NULL if there is no memory.
void* HwSaveAlpha(const HwHeader* header, const HwCanvas* band, int rows);
void HwPaintAlpha(const HwHeader* header, const void* plane,
                  const HwCanvas* band, int rows);

#endif  // HYBRIDWEBP_FILE_ALPHA_H_
