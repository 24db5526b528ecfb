// Decodes whole .hwebp files through the library's public interface.

#ifndef HYBRIDWEBP_TESTS_DECODE_FILE_H_
#define HYBRIDWEBP_TESTS_DECODE_FILE_H_

#include "base/encoder/buffer.h"
#include "base/job.h"

typedef struct {
  HwInfo info;
  uint8_t* rgba;  // Every frame. The caller frees it, whatever the status.
  size_t size;
  int is_jpeg;  // `rgba` then has the JPEG file.
} Decoded;

// `data` is NULL if the file cannot be read. The caller frees it.
HwBytes ReadWholeFile(const char* path);
// The programs run from the repository's root.
HwBytes ReadModel(int number);
const HwJpegModel* JpegModel(void);

// Gives the decoder each model when it asks. A `depth` of 0 is the file's.
HwStatus DecodeFile(HwDecoder* decoder, const uint8_t* file, size_t size,
                    int depth, Decoded* decoded);

// Drops alpha if the picture has none, and colour if `grey`. Returns the new
// size.
size_t PackChannels(Decoded* decoded, int grey);

#endif  // HYBRIDWEBP_TESTS_DECODE_FILE_H_
