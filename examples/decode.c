// Decodes a .hwebp file to a PAM file of 8-bit RGBA, or to the JPEG file that
// it holds. An animation's frames follow each other, each with its header.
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

// Returns what went wrong, or NULL.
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

static HwStatus WriteJpeg(HwDecoder* decoder, Buffer file, FILE* out) {
  const size_t size = HwJpegSize(file.data, file.size);
  uint8_t* jpeg = malloc(size);
  if (!jpeg) return HW_OUT_OF_MEMORY;
  const HwStatus status =
      HwDecodeJpeg(decoder, file.data, file.size, jpeg, size);
  if (status == HW_OK) fwrite(jpeg, 1, size, out);
  free(jpeg);
  return status;
}

// For a still alone, one call of HwDecode would do.
static HwStatus WriteFrames(HwDecoder* decoder, Buffer file, const HwInfo* info,
                            FILE* out) {
  const size_t stride = 4 * (size_t)info->width, size = stride * info->height;
  uint8_t* rgba = malloc(size);
  if (!rgba) return HW_OUT_OF_MEMORY;
  HwFrames* frames;
  HwStatus status = HwOpenFrames(decoder, file.data, file.size, &frames);
  for (int i = 0; i < info->frames && status == HW_OK && !ferror(out); ++i) {
    status = HwNextFrame(frames, 8, rgba, stride, size, NULL);
    if (status != HW_OK) break;
    fprintf(out,
            "P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\n"
            "TUPLTYPE RGB_ALPHA\nENDHDR\n",
            info->width, info->height);
    fwrite(rgba, 1, size, out);
  }
  HwCloseFrames(frames);
  free(rgba);
  return status;
}

static int Complain(const char* path, const char* problem) {
  fprintf(stderr, "%s: %s\n", path, problem);
  return EXIT_FAILURE;
}

static int Convert(HwDecoder* decoder, Buffer file, const char* source,
                   const char* target) {
  HwInfo info;
  HwStatus status = decoder ? HwReadInfo(decoder, file.data, file.size, &info)
                            : HW_OUT_OF_MEMORY;
  if (status != HW_OK) return Complain(source, HwStatusMessage(status));
  FILE* out = fopen(target, "wbx");
  const int is_new = out != NULL;
  if (!is_new && !(out = fopen(target, "wb")))
    return Complain(target, strerror(errno));
  status = HwJpegSize(file.data, file.size)
               ? WriteJpeg(decoder, file, out)
               : WriteFrames(decoder, file, &info, out);
  const int is_whole = !ferror(out);
  if (fclose(out) == 0 && is_whole && status == HW_OK) return EXIT_SUCCESS;
  const int result = status == HW_OK
                         ? Complain(target, strerror(errno))
                         : Complain(source, HwStatusMessage(status));
  if (is_new) remove(target);  // What was there before may be a device.
  return result;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: decode in.hwebp out.pam\n", stderr);
    return 2;
  }
  Buffer file = {0};
  const char* problem = Read(argv[1], &file);
  HwDecoder* decoder = HwNewDecoder(kMaxPixels, kThreads);
  const int result = problem ? Complain(argv[1], problem)
                             : Convert(decoder, file, argv[1], argv[2]);
  HwFreeDecoder(decoder);
  free(file.data);
  return result;
}
