// The encoder of stored JPEG files.

#ifndef HYBRIDWEBP_JPEG_ENCODER_ENCODE_H_
#define HYBRIDWEBP_JPEG_ENCODER_ENCODE_H_

#include "base/encoder/buffer.h"
#include "jpeg/jpeg.h"

// The job's header has the size of the file's frame. The payload has been seen
// to give the file back, and is at most a byte longer. The caller frees it,
// whatever the status.
HwStatus HwEncodeJpegPayload(const HwJob* job, HwSpan jpeg, HwBuffer* payload);

#endif  // HYBRIDWEBP_JPEG_ENCODER_ENCODE_H_
