#include "format1/tiles.h"

#include <stdlib.h>

#include "base/checksum.h"
#include "base/threads.h"
#include "format1/frame.h"
#include "src/dsp/dsp.h"
#include "src/webp/decode.h"

enum { kMaxTiles = (HW_MAX_VP8_SIDE + 15) / 16 };
// Few enough for the filtered rows to stay in the cache until they are
// converted.
enum { kBandRows = 128 };

typedef struct {
  const HwJob* job;
  const HwTileDecoder* decoder;
  const HwSpan* chunks;
  HwLegacyFrame* frame;
  uint32_t checksums[kMaxTiles];
} Decoding;

static HwStatus DecodeTile(void* context, int tile) {
  Decoding* work = context;
  const HwSpan chunk = work->chunks[tile];
  return work->decoder->decode_tile(work->job, tile, chunk.data, chunk.size,
                                    work->frame, &work->checksums[tile]);
}

HwStatus HwDecodeTiles(const HwJob* job, const HwTileDecoder* decoder,
                       const HwSpan* chunks, HwLegacyFrame* frame) {
  Decoding work = {job, decoder, chunks, .frame = frame};
  const int count = HwTileCount(&job->header);
  const HwStatus status = HwTryTasks(job, count, DecodeTile, &work);
  if (status != HW_OK) return status;
  const uint32_t checksum = HwJoinChecksums(work.checksums, count);
  if (!HwChecksumsMatch(checksum, job->header.checksum)) return HW_BAD_CHECKSUM;
  if (!job->unfiltered) decoder->join_tiles(&job->header, frame);
  return HW_OK;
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
                          int rows, const HwCanvas* canvas) {
  WebPInitUpsamplers();
  const int last_chroma_row = (header->height - 1) / 2;
  for (int y = top; y < top + rows;) {
    const int near = y / 2;
    const int far = HwClamp(y & 1 ? near + 1 : near - 1, 0, last_chroma_row);
    const int pair = (y & 1) && y + 1 < top + rows;
    uint8_t* out = HwCanvasRow(canvas, y);
    WebPUpsamplers[MODE_RGBA](
        RowAt(yuv[0], y), pair ? RowAt(yuv[0], y + 1) : NULL,
        RowAt(yuv[1], near), RowAt(yuv[2], near), RowAt(yuv[1], far),
        RowAt(yuv[2], far), out, pair ? out + canvas->stride : NULL,
        header->width);
    y += 1 + pair;
  }
}

// The paper profile's grey is the green of its colour, which is `step` 4 apart.
static void SpreadGrey(const uint8_t* grey, int step, int width,
                       uint8_t* rgba) {
  for (int x = 0; x < width; ++x) {
    const uint32_t pixel = grey[step * x] * 0x010101u | 0xff000000u;
    memcpy(rgba + 4 * x, &pixel, sizeof(pixel));
  }
}

static void Convert(const HwHeader* header, const Rows yuv[3], int planes,
                    int top, int rows, const HwCanvas* canvas) {
  if (planes == 3) ConvertColour(header, yuv, top, rows, canvas);
  for (int y = top; header->flags & HW_FLAG_GREY && y < top + rows; ++y) {
    uint8_t* rgba = HwCanvasRow(canvas, y);
    if (planes == 3) {
      SpreadGrey(rgba + 1, 4, header->width, rgba);
    } else {
      SpreadGrey(RowAt(yuv[0], y), 1, header->width, rgba);
    }
  }
}

typedef struct {
  const HwJob* job;
  const HwTileDecoder* decoder;
  const HwLegacyFrame* frame;
  const HwCanvas* canvas;
} Rendering;

// Filters the whole cells that a band needs of one plane, into new memory.
static Rows FilterBand(const Rendering* work, int plane, int top, int rows) {
  const HwLegacyFrame* frame = work->frame;
  const int side = plane ? 8 : 16;
  const int first = plane ? HwMax(top / 2 - 4, 0) : top;
  const int needed = plane ? (top + rows) / 2 + 1 : top + rows;
  const int end = HwMin((needed + 3) & ~3, side * frame->mb_rows);
  const int stride = side * frame->mb_columns;
  const Rows filtered = {{malloc((size_t)stride * (end - first)), stride},
                         first};
  if (filtered.plane.pixels) {
    work->decoder->filter_rows(work->job, frame, plane, first, end - first,
                               filtered.plane);
  }
  return filtered;
}

static HwStatus RenderBand(void* context, int band) {
  const Rendering* work = context;
  const HwJob* job = work->job;
  const int top = band * kBandRows;
  const int rows = HwMin(kBandRows, job->header.height - top);
  const int graph = job->header.profile == HW_PROFILE_GRAPH;
  const int filters = work->decoder->filter_rows && !job->unfiltered;
  const int planes = graph && job->header.flags & HW_FLAG_GREY ? 1 : 3;
  Rows yuv[3];
  int ok = 1;
  for (int p = 0; p < planes; ++p) {
    yuv[p] = filters ? FilterBand(work, p, top, rows)
                     : (Rows){work->frame->planes[p], 0};
    ok = ok && yuv[p].plane.pixels;
  }
  if (ok) Convert(&job->header, yuv, planes, top, rows, work->canvas);
  for (int p = 0; filters && p < planes; ++p) free(yuv[p].plane.pixels);
  return ok ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwRenderTiles(const HwJob* job, const HwTileDecoder* decoder,
                       const HwLegacyFrame* frame, const HwCanvas* canvas) {
  Rendering work = {job, decoder, frame, canvas};
  const int bands = (job->header.height - 1) / kBandRows + 1;
  return HwTryTasks(job, bands, RenderBand, &work);
}
