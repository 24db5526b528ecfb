// Takes tiles through the decoder of their profile, and the frame to RGBA.

#include "src/webp/decode.h"

#include "frame.h"
#include "paper/paper.h"
#include "src/dsp/dsp.h"

HwStatus HwDecodeTile(const HwJob* job, int tile, const uint8_t* data,
                      size_t size, HwFrame* frame, uint32_t* checksum) {
  return HwDecodePaperTile(job, tile, data, size, frame, checksum);
}

void HwJoinTiles(const HwJob* job, HwFrame* frame) {
  if (job->unfiltered) return;
  for (int tile = 1; tile < HwTileCount(&job->header); ++tile) {
    HwFilterPaperSeam(frame, tile * job->header.tile_mb_rows);
  }
}

// Luma rows 2c - 1 and 2c lie between chroma rows c - 1 and c, and libwebp
// converts such a pair at once. A band's first and last row may be single.
static void ConvertBand(const HwHeader* header, const HwPlane planes[3],
                        int top, int rows, uint8_t* rgba) {
  WebPInitUpsamplers();
  const size_t stride = 4 * (size_t)header->width;
  const int last_chroma_row = (header->height - 1) / 2;
  for (int y = top; y < top + rows;) {
    const int near = y / 2;
    const int far = HwClamp(y & 1 ? near + 1 : near - 1, 0, last_chroma_row);
    const int pair = (y & 1) && y + 1 < top + rows;
    uint8_t* out = rgba + (y - top) * stride;
    WebPUpsamplers[MODE_RGBA](
        HwPixel(planes[0], 0, y), pair ? HwPixel(planes[0], 0, y + 1) : NULL,
        HwPixel(planes[1], 0, near), HwPixel(planes[2], 0, near),
        HwPixel(planes[1], 0, far), HwPixel(planes[2], 0, far), out,
        pair ? out + stride : NULL, header->width);
    y += 1 + pair;
  }
}

HwStatus HwRenderBand(const HwJob* job, const HwFrame* frame, int top, int rows,
                      uint8_t* rgba) {
  ConvertBand(&job->header, frame->planes, top, rows, rgba);
  if (frame->alpha) {
    const size_t width = job->header.width;
    const uint8_t* alpha = frame->alpha + top * width;
    for (size_t i = 0; i < rows * width; ++i) rgba[4 * i + 3] = alpha[i];
  }
  return HW_OK;
}
