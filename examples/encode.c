// Encodes a PAM file of 8-bit samples as a .hwebp file.
//
//   cc encode.c -o encode $(pkg-config --cflags --libs hybridwebp)
//   ./encode in.pam out.hwebp

#include <errno.h>
#include <hybridwebp_encode.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kMaxSide = 65535, kThreads = 4 };

// Each of these three returns what went wrong, or NULL.

static const char* ReadPam(FILE* stream, HwPixels* pixels) {
  char line[256];
  int white = 0;
  if (!fgets(line, sizeof(line), stream) || strcmp(line, "P7\n"))
    return "not a PAM file";
  while (fgets(line, sizeof(line), stream) && strcmp(line, "ENDHDR\n")) {
    sscanf(line, "WIDTH %9d", &pixels->width);
    sscanf(line, "HEIGHT %9d", &pixels->height);
    sscanf(line, "DEPTH %9d", &pixels->channels);
    sscanf(line, "MAXVAL %9d", &white);
  }
  if (white != 255 || pixels->channels < 1 || pixels->channels > 4)
    return "it must have 1 to 4 channels of 8 bits";
  if (pixels->width < 1 || pixels->width > kMaxSide || pixels->height < 1 ||
      pixels->height > kMaxSide)
    return "it must have 1 to 65535 pixels a side";
  pixels->depth = 8;
  pixels->stride = (size_t)pixels->width * pixels->channels;
  const size_t rows = pixels->height;
  void* samples = calloc(rows, pixels->stride);
  pixels->samples = samples;
  if (!samples) return HwStatusMessage(HW_OUT_OF_MEMORY);
  return fread(samples, pixels->stride, rows, stream) == rows
             ? NULL
             : HwStatusMessage(HW_TRUNCATED);
}

static const char* Encode(const HwPicture* picture, HwEncoded* file) {
  HwEncoder* encoder = HwNewEncoder(kThreads);
  const HwSettings settings = HwDefaultSettings();
  const HwStatus status =
      encoder ? HwEncode(encoder, &settings, picture, file) : HW_OUT_OF_MEMORY;
  HwFreeEncoder(encoder);
  return status == HW_OK ? NULL : HwStatusMessage(status);
}

static const char* Write(const char* path, const HwEncoded* file) {
  FILE* stream = fopen(path, "wbx");
  const int is_new = stream != NULL;
  if (!is_new) stream = fopen(path, "wb");
  if (!stream) return strerror(errno);
  const int whole = fwrite(file->data, 1, file->size, stream) == file->size;
  if (fclose(stream) == 0 && whole) return NULL;
  const char* problem = strerror(errno);
  if (is_new) remove(path);  // What was there before may be a device.
  return problem;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: encode in.pam out.hwebp\n", stderr);
    return 2;
  }
  HwPicture picture = {0};
  HwEncoded file = {0};
  const char* path = argv[1];
  FILE* stream = fopen(path, "rb");
  const char* problem =
      stream ? ReadPam(stream, &picture.pixels) : strerror(errno);
  if (stream) fclose(stream);
  if (!problem) problem = Encode(&picture, &file);
  if (!problem) problem = Write(path = argv[2], &file);
  if (problem) fprintf(stderr, "%s: %s\n", path, problem);
  free((void*)picture.pixels.samples);
  HwFreeEncoded(&file);
  return problem ? EXIT_FAILURE : EXIT_SUCCESS;
}
