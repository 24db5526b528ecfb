// Finds the quality that meets a size or a PSNR.

#ifndef HYBRIDWEBP_LIBRARY_ENCODER_SEARCH_H_
#define HYBRIDWEBP_LIBRARY_ENCODER_SEARCH_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// What is being coded. A quality is in hundredths.
typedef struct {
  // Leaves `file` empty after a failure.
  HwStatus (*encode)(void* context, int quality, HwBytes* file);
  // Gives what each frame in turn is measured against.
  HwStatus (*read)(void* context, int index, HwPicture* picture);
  void* context;
  HwDecoder* decoder;
} HwSubject;

// The one file that the settings ask for. `file` starts as zeros.
HwStatus HwMeetTarget(const HwSubject* subject, const HwSettings* settings,
                      HwEncoded* file);

#endif  // HYBRIDWEBP_LIBRARY_ENCODER_SEARCH_H_
