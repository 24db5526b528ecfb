// For ThreadSanitizer: decodes a file, and encodes it again with the same
// settings, on one thread and on several. Then it cancels an encode.

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "decode_file.h"
#include "library/encoder/encoder.h"

enum { kThreads = 5, kCancelNanoseconds = 30000000 };

static void Require(int holds, const char* problem) {
  if (holds) return;
  fprintf(stderr, "%s\n", problem);
  exit(EXIT_FAILURE);
}

static Decoded DecodeBothWays(HwDecoder* decoder, HwBytes file) {
  Decoded decoded[2];
  for (int i = 0; i < 2; ++i) {
    decoder->job.threads = i ? kThreads : 1;
    const HwStatus status =
        DecodeFile(decoder, file.data, file.size, 0, &decoded[i]);
    Require(status == HW_OK, HwStatusMessage(status));
  }
  Require(!memcmp(decoded[0].rgba, decoded[1].rgba, decoded[0].size),
          "threads change the pixels");
  free(decoded[1].rgba);
  return decoded[0];
}

// The frames follow the first in memory.
static HwStatus ReadFrame(void* first, int index, HwPixels* pixels,
                          int* duration) {
  *pixels = *(HwPixels*)first;
  pixels->samples = HwRowOf(pixels, index * pixels->height);
  *duration = 40;
  return HW_OK;
}

static void EncodeBothWays(HwEncoder* encoder, const HwSettings* settings,
                           const HwAnimation* picture, HwSpan jpeg) {
  HwEncoded files[2];
  for (int i = 0; i < 2; ++i) {
    encoder->decoder.job.threads = i ? kThreads : 1;
    const HwStatus status =
        jpeg.size
            ? HwEncodeJpeg(encoder, settings, jpeg.data, jpeg.size, &files[i])
            : HwEncodeAnimation(encoder, settings, picture, &files[i]);
    Require(status == HW_OK, HwStatusMessage(status));
  }
  Require(files[0].size == files[1].size &&
              !memcmp(files[0].data, files[1].data, files[0].size),
          "threads change the bytes");
  for (int i = 0; i < 2; ++i) HwFreeEncoded(&files[i]);
}

static void* CancelSoon(void* decoder) {
  nanosleep(&(struct timespec){.tv_nsec = kCancelNanoseconds}, NULL);
  HwCancel(decoder);
  return NULL;
}

static void EncodeAndCancel(HwEncoder* encoder, const HwSettings* settings,
                            const HwAnimation* picture) {
  pthread_t canceller;
  HwEncoded file;
  Require(!pthread_create(&canceller, NULL, CancelSoon, &encoder->decoder),
          "no thread");
  const HwStatus status = HwEncodeAnimation(encoder, settings, picture, &file);
  pthread_join(canceller, NULL);
  Require(status == HW_CANCELLED || status == HW_OK, HwStatusMessage(status));
  HwFreeEncoded(&file);
}

static HwSettings SettingsOf(const HwInfo* info) {
  HwSettings settings = HwDefaultSettings();
  settings.quality = info->quality, settings.lossless = info->is_lossless;
  settings.method = info->method, settings.K = info->K;
  settings.profile = info->profile, settings.tune = info->tune;
  settings.chroma = info->has_full_chroma ? HW_CHROMA_444 : HW_CHROMA_420;
  return settings;
}

int main(int argc, char** argv) {
  Require(argc == 2, "usage: check_races FILE.hwebp");
  const HwBytes bytes = ReadWholeFile(argv[1]);
  HwDecoder* decoder = HwNewDecoder(UINT64_MAX, 1);
  HwFile file;
  Require(decoder && HwParseFile(bytes.data, bytes.size, &file) == HW_OK,
          "cannot read the file");
  Decoded decoded = DecodeBothWays(decoder, bytes);

  const HwHeader header = file.header;
  const int grey = decoded.info.is_grey;
  const int frames = decoded.info.frames;
  HwPixels first = {
      .samples = decoded.rgba,
      .stride = PackChannels(&decoded, grey) / header.height / frames,
      .width = header.width,
      .height = header.height,
      .channels = (grey ? 1 : 3) + decoded.info.has_alpha,
      .depth = header.depth};
  const HwAnimation picture = {frames, .read = ReadFrame, .state = &first};
  const HwSettings settings = SettingsOf(&decoded.info);
  HwEncoder encoder = {*decoder, .tile_mb_rows = header.tile_mb_rows};
  if (decoded.is_jpeg) {
    EncodeBothWays(&encoder, &settings, NULL,
                   (HwSpan){decoded.rgba, decoded.size});
  } else if (decoded.info.model != kLegacyModel) {  // That one has no encoder.
    EncodeBothWays(&encoder, &settings, &picture, (HwSpan){0});
    EncodeAndCancel(&encoder, &settings, &picture);
  }
  free(decoded.rgba);
  free(bytes.data);
  HwFreeDecoder(decoder);
  return EXIT_SUCCESS;
}
