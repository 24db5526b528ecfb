// The inside of hybridwebp_encode.h's encoder, for the Python package.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_ENCODER_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_ENCODER_H_

#include "base/pixels.h"
#include "library/decoder.h"

struct HwEncoder {
  HwDecoder decoder;   // Has the model, the threads and any engine.
  HwSpan engine_name;  // Of a researcher's own, which the file will need too.
  int owns_samples;    // It may write to them, which can spare it a copy.
  // For measuring what a part is worth.
  int disabled_tools;  // HW_TOOL_* of the lossy coder.
  int tile_mb_rows;    // Of the paper profile, or 0 for its own choice.
  int skips_rival;  // Never writes the lossless file in place of a lossy one.
};

// HW_OK if a coder can take the picture with these settings.
HwStatus HwCheckPicture(const HwSettings* settings, const HwPicture* picture);
// HwEncode, once its arguments are checked.
HwStatus HwEncodeStill(HwEncoder* encoder, const HwSettings* settings,
                       const HwPicture* picture, HwEncoded* file);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_ENCODER_H_
