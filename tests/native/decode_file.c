#include "decode_file.h"

#include <stdio.h>
#include <stdlib.h>

#include "library/decoder.h"

HwBytes ReadWholeFile(const char* path) {
  HwBytes bytes = {0};
  FILE* stream = fopen(path, "rb");
  if (!stream) return bytes;
  const long size = fseek(stream, 0, SEEK_END) ? -1 : ftell(stream);
  rewind(stream);
  if (size > 0) bytes.data = malloc(size);
  if (bytes.data) bytes.size = fread(bytes.data, 1, size, stream);
  fclose(stream);
  return bytes;
}

HwBytes ReadModel(int number) {
  char path[64];
  snprintf(path, sizeof(path), "hybridwebp/codec/models/graph-%d.bin", number);
  return ReadWholeFile(path);
}

const HwJpegModel* JpegModel(void) {
  static HwBytes model;
  if (!model.data) model = ReadWholeFile("hybridwebp/codec/models/jpeg-1.bin");
  return (const HwJpegModel*)model.data;
}

static HwStatus DecodeJpeg(HwDecoder* decoder, const uint8_t* file, size_t size,
                           Decoded* decoded) {
  decoder->job.jpeg_model = JpegModel();
  decoded->is_jpeg = 1;
  decoded->rgba = malloc(decoded->size);
  return decoded->rgba
             ? HwDecodeJpeg(decoder, file, size, decoded->rgba, decoded->size)
             : HW_OUT_OF_MEMORY;
}

static HwStatus AddModel(HwDecoder* decoder, int number) {
  const HwBytes model = ReadModel(number);
  const HwStatus status = HwAddModel(decoder, number, model.data, model.size);
  free(model.data);
  return status;
}

HwStatus DecodeFile(HwDecoder* decoder, const uint8_t* file, size_t size,
                    int depth, Decoded* decoded) {
  *decoded = (Decoded){0};
  HwStatus status = HwReadInfo(decoder, file, size, &decoded->info);
  if (status != HW_OK) return status;
  decoded->size = HwJpegSize(file, size);
  if (decoded->size) return DecodeJpeg(decoder, file, size, decoded);
  if (depth == 0) depth = decoded->info.depth;
  const size_t stride = (size_t)decoded->info.width * depth / 2;
  const size_t room = stride * decoded->info.height;
  decoded->size = room * decoded->info.frames;
  decoded->rgba = malloc(decoded->size);
  if (!decoded->rgba) return HW_OUT_OF_MEMORY;
  HwFrames* frames = NULL;
  while (status == HW_OK) {
    status = HwOpenFrames(decoder, file, size, &frames);
    if (status != HW_NEEDS_MODEL) break;
    status = AddModel(decoder, decoded->info.model);
  }
  for (size_t at = 0; status == HW_OK && at < decoded->size; at += room)
    status = HwNextFrame(frames, depth, decoded->rgba + at, stride, room, NULL);
  HwCloseFrames(frames);
  return status;
}

size_t PackChannels(Decoded* decoded, int grey) {
  if (decoded->is_jpeg) return decoded->size;
  const int kept[4] = {1, !grey, !grey, decoded->info.has_alpha};
  const int sample_size = decoded->info.depth / 8;
  size_t size = 0;
  for (size_t i = 0; i < decoded->size; ++i) {
    if (kept[i / sample_size % 4]) decoded->rgba[size++] = decoded->rgba[i];
  }
  return size;
}
