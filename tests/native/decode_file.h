// Decodes a whole .hwebp file through the codec's interface, without Python.

#ifndef HYBRIDWEBP_TESTS_DECODE_FILE_H_
#define HYBRIDWEBP_TESTS_DECODE_FILE_H_

#include "hybridwebp_encode.h"

typedef struct {
  HwHeader header;
  uint32_t checksum;  // As computed here, for the caller to compare.
  uint8_t* rgba;      // The caller frees it, whatever the status.
} Decoded;

// `data` is NULL if the file cannot be read. The caller frees it.
HwBytes ReadWholeFile(const char* path);

// Checks neither of the file's checksums, and has no limit on size.
HwStatus DecodeFile(const uint8_t* file, size_t size, int plain_kernels,
                    Decoded* decoded);

#endif  // HYBRIDWEBP_TESTS_DECODE_FILE_H_
