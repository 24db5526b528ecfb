// The one way from a parsed file to its pixels.

#ifndef HYBRIDWEBP_LIBRARY_DECODE_H_
#define HYBRIDWEBP_LIBRARY_DECODE_H_

#include "format1/tiles.h"
#include "library/container.h"

// The job has the file's header, and the model and the engine that it needs.
HwStatus HwDecodeFile(const HwJob* job, const HwFile* file,
                      const HwCanvas* canvas);
// Version 1's planes, before they are converted.
HwStatus HwLegacyDecodeFrame(const HwJob* job, const HwFile* file,
                             HwLegacyFrame* frame);

#endif  // HYBRIDWEBP_LIBRARY_DECODE_H_
