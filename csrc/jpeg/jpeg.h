// The coder of stored JPEG files. docs/jpeg-format.md defines its payload.

#ifndef HYBRIDWEBP_JPEG_JPEG_H_
#define HYBRIDWEBP_JPEG_JPEG_H_

#include "base/job.h"

enum { kJpegModel = 1 };  // The only one so far.

// What a payload starts with.
typedef struct {
  int model;    // Its number, or 0 if the JPEG file follows as it is.
  size_t size;  // The JPEG file's.
  size_t skeleton_size, quirks_size;
  int strips;  // 0 if the coefficients are not modelled, but in the skeleton.
  HwSpan streams;
} HwJpegPayload;

HwStatus HwParseJpegPayload(const HwHeader* header, HwSpan bytes,
                            HwJpegPayload* payload);

// These write `skeleton_size` bytes, and `size` bytes.
HwStatus HwDecodeJpegSkeleton(const HwJob* job, const HwJpegPayload* payload,
                              uint8_t* skeleton);
HwStatus HwDecodeJpegPayload(const HwJob* job, const HwJpegPayload* payload,
                             uint8_t* jpeg);

#endif  // HYBRIDWEBP_JPEG_JPEG_H_
