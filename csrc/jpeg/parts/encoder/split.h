// Takes a JPEG file apart.

#ifndef HYBRIDWEBP_JPEG_PARTS_ENCODER_SPLIT_H_
#define HYBRIDWEBP_JPEG_PARTS_ENCODER_SPLIT_H_

#include "jpeg/parts/parts.h"

// `parts` starts as zeros, but for a frame that is modelled. HW_DAMAGED means
// that its scans cannot be read. Some files that pass still do not come back
// the same, so join the parts to be sure. Free them even after a failure.
HwStatus HwSplitJpeg(HwSpan jpeg, HwJpegParts* parts);
void HwFreeJpegParts(HwJpegParts* parts);

#endif  // HYBRIDWEBP_JPEG_PARTS_ENCODER_SPLIT_H_
