// Decodes a .hwebp file to a PAM file of 8-bit RGBA, or to the JPEG file that
// it holds.
//
//   cc decode.c -o decode $(pkg-config --cflags --libs hybridwebp)
//   ./decode in.hwebp out.pam

#include <errno.h>
#include <hybridwebp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kMaxPixels = 100000000, kThreads = 4 };

typedef struct {
  uint8_t* data;
  size_t size;
} Buffer;

// Each of these three returns what went wrong, or NULL.

static const char* Read(const char* path, Buffer* file) {
  FILE* stream = fopen(path, "rb");
  if (!stream) return strerror(errno);
  const char* problem = NULL;
  for (size_t room = 1 << 16; !problem && !feof(stream); room *= 2) {
    uint8_t* grown = room ? realloc(file->data, room) : NULL;
    if (!grown) {
      problem = HwStatusMessage(HW_OUT_OF_MEMORY);
      break;
    }
    file->data = grown;
    file->size += fread(grown + file->size, 1, room - file->size, stream);
    if (ferror(stream)) problem = strerror(errno);
  }
  fclose(stream);
  return problem;
}

// Sets `*is_jpeg` if `out` gets a JPEG file, and not pixels.
static const char* Decode(Buffer file, HwInfo* info, Buffer* out,
                          int* is_jpeg) {
  HwDecoder* decoder = HwNewDecoder(kMaxPixels, kThreads);
  HwStatus status = decoder ? HwReadInfo(decoder, file.data, file.size, info)
                            : HW_OUT_OF_MEMORY;
  if (status == HW_OK) {
    const size_t stride = 4 * (size_t)info->width;
    const size_t jpeg_size = HwJpegSize(file.data, file.size);
    *is_jpeg = jpeg_size > 0;
    out->size = *is_jpeg ? jpeg_size : stride * info->height;
    out->data = malloc(out->size);
    if (!out->data) {
      status = HW_OUT_OF_MEMORY;
    } else if (*is_jpeg) {
      status =
          HwDecodeJpeg(decoder, file.data, file.size, out->data, out->size);
    } else {
      status = HwDecode(decoder, file.data, file.size, 8, out->data, stride,
                        out->size);
    }
  }
  HwFreeDecoder(decoder);
  return status == HW_OK ? NULL : HwStatusMessage(status);
}

// Without `info`, it writes no PAM header.
static const char* Write(const char* path, const HwInfo* info, Buffer out) {
  FILE* stream = fopen(path, "wbx");
  const int is_new = stream != NULL;
  if (!is_new) stream = fopen(path, "wb");
  if (!stream) return strerror(errno);
  if (info)
    fprintf(stream,
            "P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\n"
            "TUPLTYPE RGB_ALPHA\nENDHDR\n",
            info->width, info->height);
  const int whole = fwrite(out.data, 1, out.size, stream) == out.size;
  if (fclose(stream) == 0 && whole) return NULL;
  const char* problem = strerror(errno);
  if (is_new) remove(path);  // What was there before may be a device.
  return problem;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: decode in.hwebp out.pam\n", stderr);
    return 2;
  }
  Buffer file = {0}, out = {0};
  HwInfo info;
  int is_jpeg = 0;
  const char* path = argv[1];
  const char* problem = Read(path, &file);
  if (!problem) problem = Decode(file, &info, &out, &is_jpeg);
  if (!problem) {
    path = argv[2];
    problem = Write(path, is_jpeg ? NULL : &info, out);
  }
  if (problem) fprintf(stderr, "%s: %s\n", path, problem);
  free(file.data);
  free(out.data);
  return problem ? EXIT_FAILURE : EXIT_SUCCESS;
}
