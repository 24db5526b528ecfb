// Decodes a .hwebp file to standard output, as the bytes of Pillow's mode L,
// LA, RGB or RGBA.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decode_file.h"

enum { kRed, kGreen, kBlue, kAlpha };

// Drops the channels that the picture's mode lacks, and returns the new size.
static size_t PackChannels(const HwHeader* header, uint8_t* rgba) {
  const int colour = !(header->flags & HW_FLAG_GREY);
  const int kept[4] = {[kRed] = colour,
                       [kGreen] = 1,
                       [kBlue] = colour,
                       [kAlpha] = header->flags & HW_FLAG_ALPHA};
  size_t size = 0;
  for (size_t i = 0; i < 4 * (size_t)header->width * header->height; ++i) {
    if (kept[i % 4]) rgba[size++] = rgba[i];
  }
  return size;
}

// Returns what went wrong, or NULL.
static const char* WritePixels(HwStatus status, Decoded* decoded) {
  if (status != HW_OK) return "the decoder refuses the file";
  if (decoded->checksum != decoded->header.checksum) {
    return "the reconstruction does not match the encoder's checksum";
  }
  const size_t size = PackChannels(&decoded->header, decoded->rgba);
  const int written = fwrite(decoded->rgba, 1, size, stdout) == size;
  return written && !fflush(stdout) ? NULL : "cannot write the pixels";
}

int main(int argc, char** argv) {
  const int plain = argc == 3 && !strcmp(argv[1], "plain");
  if (argc != 3 || (!plain && strcmp(argv[1], "vector"))) {
    fputs("usage: write_pixels plain|vector FILE.hwebp\n", stderr);
    return EXIT_FAILURE;
  }
  const HwBytes file = ReadWholeFile(argv[2]);
  const char* problem = "cannot read the file";
  if (file.data) {
    Decoded decoded;
    const HwStatus status = DecodeFile(file.data, file.size, plain, &decoded);
    problem = WritePixels(status, &decoded);
    free(decoded.rgba);
  }
  free(file.data);
  if (problem) fprintf(stderr, "%s: %s\n", argv[2], problem);
  return problem ? EXIT_FAILURE : EXIT_SUCCESS;
}
