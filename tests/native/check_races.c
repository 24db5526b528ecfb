// For ThreadSanitizer: decodes a file, and encodes it again with the same
// header, on one thread and on several. Then it cancels an encode.

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "decode_file.h"
#include "library/decoder.h"

enum { kThreads = 5, kCancelNanoseconds = 30000000 };

static const HwEncoderSettings kSettings = {.alpha_quality = 100};

static void Require(int holds, const char* problem) {
  if (holds) return;
  fprintf(stderr, "%s\n", problem);
  exit(EXIT_FAILURE);
}

static int AreSame(const HwBytes* a, const HwBytes* b, int count) {
  for (int i = 0; i < count; ++i) {
    if (a[i].size != b[i].size) return 0;
    if (a[i].size && memcmp(a[i].data, b[i].data, a[i].size)) return 0;
  }
  return 1;
}

static Decoded DecodeBothWays(HwDecoder* decoder, HwBytes file) {
  Decoded decoded[2];
  for (int i = 0; i < 2; ++i) {
    decoder->threads = i ? kThreads : 1;
    const HwStatus status =
        DecodeFile(decoder, file.data, file.size, 0, &decoded[i]);
    Require(status == HW_OK, HwStatusMessage(status));
  }
  Require(!memcmp(decoded[0].rgba, decoded[1].rgba, decoded[0].size),
          "threads change the pixels");
  free(decoded[1].rgba);
  return decoded[0];
}

static void EncodeBothWays(HwJob job, HwInput* input) {
  HwCodedPicture coded[2];
  for (int i = 0; i < 2; ++i) {
    job.threads = i ? kThreads : 1;
    const HwStatus status = HwEncodePicture(&job, &kSettings, input, &coded[i]);
    Require(status == HW_OK, HwStatusMessage(status));
  }
  Require(coded[0].checksum == coded[1].checksum &&
              AreSame(coded[0].colours, coded[1].colours, coded->tiles) &&
              AreSame(coded[0].alphas, coded[1].alphas, coded->tiles),
          "threads change the bytes");
  for (int i = 0; i < 2; ++i) HwFreeCodedPicture(&coded[i]);
}

static void* CancelSoon(void* job) {
  nanosleep(&(struct timespec){.tv_nsec = kCancelNanoseconds}, NULL);
  HwCancel(job);
  return NULL;
}

static void EncodeAndCancel(HwJob job, HwInput* input) {
  pthread_t canceller;
  HwCodedPicture coded;
  job.threads = kThreads;
  Require(!pthread_create(&canceller, NULL, CancelSoon, &job), "no thread");
  const HwStatus status = HwEncodePicture(&job, &kSettings, input, &coded);
  pthread_join(canceller, NULL);
  Require(status == HW_CANCELLED || status == HW_OK, HwStatusMessage(status));
  HwFreeCodedPicture(&coded);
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
  const int grey = header.version > 1 && decoded.info.is_grey;
  HwInput input = {
      .pixels = {.samples = decoded.rgba,
                 .stride = PackChannels(&decoded, grey) / header.height,
                 .width = header.width,
                 .height = header.height,
                 .channels = (grey ? 1 : 3) + decoded.info.has_alpha,
                 .depth = header.depth}};
  const HwJob job = {.header = header, .model = decoder->model};
  if (decoded.info.model != kLegacyModel) {  // That one has no encoder.
    EncodeBothWays(job, &input);
    EncodeAndCancel(job, &input);
  }
  free(decoded.rgba);
  free(bytes.data);
  HwFreeDecoder(decoder);
  return EXIT_SUCCESS;
}
