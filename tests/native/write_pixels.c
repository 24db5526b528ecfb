// Decodes a .hwebp file to standard output: the channels that it has, of each
// frame and at its own depth, or the JPEG file that it holds.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decode_file.h"
#include "library/decoder.h"

enum { kThreads = 3 };

// Returns what went wrong, or NULL.
static const char* WritePixels(HwDecoder* decoder, HwBytes file) {
  Decoded decoded;
  const HwStatus status =
      DecodeFile(decoder, file.data, file.size, 0, &decoded);
  const size_t size =
      status == HW_OK ? PackChannels(&decoded, decoded.info.is_grey) : 0;
  const int written = size && fwrite(decoded.rgba, 1, size, stdout) == size;
  free(decoded.rgba);
  if (status != HW_OK) return HwStatusMessage(status);
  return written && !fflush(stdout) ? NULL : "cannot write the pixels";
}

int main(int argc, char** argv) {
  const int plain = argc == 3 && !strcmp(argv[1], "plain");
  if (argc != 3 || (!plain && strcmp(argv[1], "vector"))) {
    fputs("usage: write_pixels plain|vector FILE.hwebp\n", stderr);
    return EXIT_FAILURE;
  }
  const HwBytes file = ReadWholeFile(argv[2]);
  HwDecoder* decoder = HwNewDecoder(UINT64_MAX, kThreads);
  const char* problem = "cannot read the file";
  if (file.data && decoder) {
    decoder->job.plain_kernels = plain;
    problem = WritePixels(decoder, file);
  }
  HwFreeDecoder(decoder);
  free(file.data);
  if (problem) fprintf(stderr, "%s: %s\n", argv[2], problem);
  return problem ? EXIT_FAILURE : EXIT_SUCCESS;
}
