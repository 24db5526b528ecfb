// The libFuzzer target: any bytes, through the parser and on to RGBA.

#include <stdlib.h>
#include <string.h>

#include "decode_file.h"

enum {
  kMaxMacroblocks = 100,  // Larger pictures are slower, and reach no more code.
  kCrcOffset = 8,
};

static int AreSame(const Decoded* a, const Decoded* b) {
  const size_t size = 4 * (size_t)a->header.width * a->header.height;
  return a->checksum == b->checksum && !memcmp(a->rgba, b->rgba, size);
}

int LLVMFuzzerTestOneInput(const uint8_t* file, size_t size) {
  HwHeader header;
  size_t position;
  if (HwParseContainer(file, size, &header, &position) != HW_OK) return 0;
  const int macroblocks =
      ((header.width + 15) / 16) * ((header.height + 15) / 16);
  if (macroblocks > kMaxMacroblocks) return 0;

  Decoded vector;
  const HwStatus status = DecodeFile(file, size, 0, &vector);
  // The plain kernels are slow, so the unchecked CRC picks one file in eight.
  if (file[kCrcOffset] % 8 == 0) {
    Decoded plain;
    if (DecodeFile(file, size, 1, &plain) != status) abort();
    if (status == HW_OK && !AreSame(&plain, &vector)) abort();
    free(plain.rgba);
  }
  free(vector.rgba);
  return 0;
}
