// The one way from a parsed file to its pixels.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_FILE_DECODE_H_
#define HYBRIDWEBP_FILE_DECODE_H_

#include "file/pixels.h"

// The job has the file's header, and the model and the engine that it needs.
HwStatus HwDecodeFile(const HwJob* job, const HwFile* file,
                      const HwCanvas* canvas);

#endif  // HYBRIDWEBP_FILE_DECODE_H_
