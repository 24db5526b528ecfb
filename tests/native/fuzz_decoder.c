// The libFuzzer target: any bytes, through the public interface and on to RGBA.
// In a fuzzing build, every checksum matches.

#include <stdlib.h>
#include <string.h>

#include "decode_file.h"
#include "library/decoder.h"

// Larger pictures are slower, and reach no more code.
enum { kMaxPixels = 160 * 160, kMaxSide = 1024, kMaxJpegSize = 1 << 18 };

int LLVMFuzzerTestOneInput(const uint8_t* file, size_t size) {
  static HwDecoder* decoder;
  if (!decoder) decoder = HwNewDecoder(kMaxPixels, 1);
  HwInfo info;
  if (HwReadInfo(decoder, file, size, &info) != HW_OK) return 0;
  if (HwJpegSize(file, size) > kMaxJpegSize) return 0;
  if (info.width > kMaxSide || info.height > kMaxSide) return 0;
  if (info.frames * info.width * info.height > 2 * kMaxPixels) return 0;

  // The unchecked CRC picks the depth, and the files for the slow plain
  // kernels.
  const int depth = file[kCrcOffset] & 8 ? 16 : 8;
  Decoded vector;
  decoder->job.plain_kernels = 0;
  const HwStatus status = DecodeFile(decoder, file, size, depth, &vector);
  if (file[kCrcOffset] % 8 == 0) {
    Decoded plain;
    decoder->job.plain_kernels = 1;
    if (DecodeFile(decoder, file, size, depth, &plain) != status) abort();
    if (status == HW_OK && memcmp(plain.rgba, vector.rgba, plain.size)) abort();
    free(plain.rgba);
  }
  free(vector.rgba);
  return 0;
}
