// Decodes a picture that libwebp's lossless coder wrote.

#include <stdlib.h>
#include <string.h>

#include "base/threads.h"
#include "lossless/decoders.h"
#include "src/webp/decode.h"
#include "src/webp/format_constants.h"

typedef struct {
  const HwCanvas* canvas;
  int channels;
  HwGrid grid;
  const uint8_t** bounds;
} Decoder;

// A stream can say more than the header allows, which the checksum leaves out.
static void KeepToChannels(const Decoder* decoder, const HwRectangle* area) {
  for (int y = area->y; y < area->y + area->height; ++y) {
    uint8_t* pixel = (uint8_t*)HwCanvasRow(decoder->canvas, y) + 4 * area->x;
    for (int x = 0; x < area->width; ++x, pixel += 4) {
      if (decoder->channels < 3) pixel[1] = pixel[2] = pixel[0];
      if (decoder->channels % 2) pixel[3] = UINT8_MAX;
    }
  }
}

static HwStatus DecodeTile(void* context, int index) {
  const Decoder* decoder = context;
  const HwRectangle area = HwGridTile(&decoder->grid, index);
  const size_t size = decoder->bounds[index + 1] - decoder->bounds[index];
  // libwebp wants its own header back: a signature, then the sides.
  uint8_t* stream = malloc(VP8L_FRAME_HEADER_SIZE + size);
  if (!stream) return HW_OUT_OF_MEMORY;
  const uint32_t sides = (area.width - 1) | (area.height - 1)
                                                << VP8L_IMAGE_SIZE_BITS;
  stream[0] = VP8L_MAGIC_BYTE;
  memcpy(stream + 1, &sides, sizeof(sides));
  memcpy(stream + VP8L_FRAME_HEADER_SIZE, decoder->bounds[index], size);

  WebPDecoderConfig config;
  VP8StatusCode status = VP8_STATUS_INVALID_PARAM;
  if (WebPInitDecoderConfig(&config)) {
    config.output.colorspace = MODE_RGBA;
    config.output.is_external_memory = 1;
    config.output.u.RGBA = (WebPRGBABuffer){
        .rgba = (uint8_t*)HwCanvasRow(decoder->canvas, area.y) + 4 * area.x,
        .stride = (int)decoder->canvas->stride,
        .size = decoder->canvas->stride * (area.height - 1) + 4 * area.width};
    status = WebPDecode(stream, VP8L_FRAME_HEADER_SIZE + size, &config);
  }
  free(stream);
  if (status == VP8_STATUS_OUT_OF_MEMORY) return HW_OUT_OF_MEMORY;
  if (status != VP8_STATUS_OK) return HW_DAMAGED;
  if (decoder->channels < kMaxChannels) KeepToChannels(decoder, &area);
  return HW_OK;
}

HwStatus HwDecodeWebp(const HwJob* job, HwBitReader* reader, int channels,
                      int rows, const HwCanvas* canvas) {
  const HwHeader* header = &job->header;
  if ((header->height - 1) / rows >= kWebpMaxSide) return HW_DAMAGED;
  Decoder decoder = {.canvas = canvas,
                     .channels = channels,
                     .grid = HwWebpGrid(header->width, header->height, rows)};
  const int tiles = decoder.grid.columns * decoder.grid.rows;
  HwStatus status = HwReadStreamBounds(reader, tiles, &decoder.bounds);
  if (status == HW_OK) status = HwTryTasks(job, tiles, DecodeTile, &decoder);
  free(decoder.bounds);
  return status;
}
