// Takes tiles through the decoder of their profile, and the frame to RGBA.

#include "src/webp/decode.h"

#include <stdlib.h>

#include "file/frame.h"
#include "legacy/graph.h"
#include "paper/paper.h"
#include "src/dsp/dsp.h"

HwStatus HwDecodeTile(const HwJob* job, int tile, const uint8_t* data,
                      size_t size, HwLegacyFrame* frame, uint32_t* checksum) {
  return job->header.profile == HW_PROFILE_PAPER
             ? HwDecodePaperTile(job, tile, data, size, frame, checksum)
             : HwLegacyDecodeTile(job, tile, data, size, frame, checksum);
}

void HwJoinTiles(const HwJob* job, HwLegacyFrame* frame) {
  if (job->unfiltered) return;
  if (job->header.profile == HW_PROFILE_GRAPH) {
    HwLegacyExtendPlanes(frame);
    return;
  }
  for (int tile = 1; tile < HwTileCount(&job->header); ++tile) {
    HwFilterPaperSeam(frame, tile * job->header.tile_mb_rows);
  }
}

// Rows of a plane, from row `top` on.
typedef struct {
  HwLegacyPlane plane;
  int top;
} Rows;

static const uint8_t* RowAt(Rows rows, int y) {
  return HwPixel(rows.plane, 0, y - rows.top);
}

// Luma rows 2c - 1 and 2c lie between chroma rows c - 1 and c, and libwebp
// converts such a pair at once. A band's first and last row may be single.
static void ConvertColour(const HwHeader* header, const Rows yuv[3], int top,
                          int rows, uint8_t* rgba) {
  WebPInitUpsamplers();
  const size_t stride = 4 * (size_t)header->width;
  const int last_chroma_row = (header->height - 1) / 2;
  for (int y = top; y < top + rows;) {
    const int near = y / 2;
    const int far = HwClamp(y & 1 ? near + 1 : near - 1, 0, last_chroma_row);
    const int pair = (y & 1) && y + 1 < top + rows;
    uint8_t* out = rgba + (y - top) * stride;
    WebPUpsamplers[MODE_RGBA](
        RowAt(yuv[0], y), pair ? RowAt(yuv[0], y + 1) : NULL,
        RowAt(yuv[1], near), RowAt(yuv[2], near), RowAt(yuv[1], far),
        RowAt(yuv[2], far), out, pair ? out + stride : NULL, header->width);
    y += 1 + pair;
  }
}

static void ConvertGrey(int width, Rows grey, int top, int rows,
                        uint8_t* rgba) {
  for (int y = top; y < top + rows; ++y) {
    const uint8_t* row = RowAt(grey, y);
    for (int x = 0; x < width; ++x, rgba += 4) {
      const uint32_t pixel = row[x] * 0x010101u | 0xff000000u;
      memcpy(rgba, &pixel, sizeof(pixel));
    }
  }
}

// Filters the whole cells that a band needs of one plane, into new memory.
static Rows FilterBand(const HwJob* job, const HwLegacyFrame* frame, int plane,
                       int top, int rows) {
  const int side = plane ? 8 : 16;
  const int first = plane ? HwMax(top / 2 - 4, 0) : top;
  const int needed = plane ? (top + rows) / 2 + 1 : top + rows;
  const int end = HwMin((needed + 3) & ~3, side * frame->mb_rows);
  const int stride = side * frame->mb_columns;
  const Rows filtered = {{malloc((size_t)stride * (end - first)), stride},
                         first};
  if (filtered.plane.pixels) {
    HwLegacyFilterRows(job, frame, plane, first, end - first, filtered.plane);
  }
  return filtered;
}

static HwStatus ConvertBand(const HwJob* job, const HwLegacyFrame* frame,
                            int top, int rows, uint8_t* rgba) {
  const int graph = job->header.profile == HW_PROFILE_GRAPH;
  const int filters = graph && !job->unfiltered;
  const int planes = graph && job->header.flags & HW_FLAG_GREY ? 1 : 3;
  Rows yuv[3];
  int ok = 1;
  for (int p = 0; p < planes; ++p) {
    yuv[p] = filters ? FilterBand(job, frame, p, top, rows)
                     : (Rows){frame->planes[p], 0};
    ok = ok && yuv[p].plane.pixels;
  }
  if (ok && planes == 1) {
    ConvertGrey(job->header.width, yuv[0], top, rows, rgba);
  }
  if (ok && planes == 3) ConvertColour(&job->header, yuv, top, rows, rgba);
  for (int p = 0; filters && p < planes; ++p) free(yuv[p].plane.pixels);
  return ok ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwRenderBand(const HwJob* job, const HwLegacyFrame* frame, int top,
                      int rows, uint8_t* rgba) {
  const HwStatus status = ConvertBand(job, frame, top, rows, rgba);
  if (status != HW_OK) return status;
  if (frame->alpha) {
    const size_t width = job->header.width;
    const uint8_t* alpha = frame->alpha + top * width;
    for (size_t i = 0; i < rows * width; ++i) rgba[4 * i + 3] = alpha[i];
  }
  return HW_OK;
}

void HwCancel(HwJob* job) {
  __atomic_store_n(&job->cancelled, 1, __ATOMIC_RELAXED);
}
