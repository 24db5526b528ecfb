// Follows format 2's lossy decoder from block to block.
//
// A block's matches depend on which blocks came before it, and a decoded frame
// does not tell: four squares may be quarters, or halves of halves. So the
// decoder is compiled here once more, with a call after each block, which the
// real one does not pay for.

#include "research/trace.h"

#include "base/checksum.h"
#include "lossy/block.h"
#include "lossy/decoder.h"

static void TraceAndMarkCells(HwWalk* walk, const HwSite* site,
                              const HwBlock* block);

#define HwMarkCells TraceAndMarkCells
#define HwDecodeFrame HwDecodeTracedFrame
#define HwDecodeLossy HwDecodeTracedLossy
#include "lossy/decoder.c"
#undef HwMarkCells

_Static_assert((int)HW_MAX_MATCHES >= kMaxMatches, "Every match needs room");
_Static_assert((int)HW_SUPERBLOCK == kSide, "Arrays are of whole superblocks");

typedef struct {
  HwFrame frame;  // First, so that a walk leads back here.
  HwWeights even_weights;
  HwTracedFrame* out;
  // For drawing a basis. They are too large for the stack.
  HwFrame grey_frame;
  HwBasis basis;
} Tracer;

static void CopyBlock(const Tracer* tracer, const HwSite* site,
                      const HwBlock* block) {
  const HwArea* area = &site->area;
  const HwFrame* frame = &tracer->frame;
  const ptrdiff_t stride = kSide * frame->columns;
  const HwTracedCell cell = {.width = area->width,
                             .height = area->height,
                             .mode = block->mode,
                             .coded = block->counts[0] > 0,
                             .spatial = block->spatial,
                             .rotated = HwIsTurned(frame, site, block, 0)};
  for (int y = area->y; y < area->y + area->height; ++y) {
    for (int x = area->x; x < area->x + area->width; ++x) {
      tracer->out->luma[y * stride + x] =
          (*HwSampleAt(frame->planes[0], x, y) + kLevel / 2) / kLevel;
      tracer->out->cells[y / 4 * (stride / 4) + x / 4] = cell;
    }
  }
}

static void DescribeMatches(HwPlane luma, const HwMatches* matches,
                            HwTracedBlock* out) {
  out->matches = matches->count;
  for (int m = 0; m < matches->count; ++m) {
    const ptrdiff_t offset =
        matches->patches[m] - HwSampleAt(luma, -kLines, -kLines);
    // A patch may start in the margin, but the block within it never does.
    out->places[m][0] = offset % luma.stride;
    out->places[m][1] = offset / luma.stride;
    out->distances[m] = matches->distances[m];
  }
}

// Reconstructs one value at a time on grey, with equal steps throughout.
static void DrawBasis(Tracer* tracer, HwSite site, HwBlock block,
                      const HwBasis* basis, HwTracedBlock* out) {
  enum { kGrey = kWhite / 2, kValue = 1000, kStep = 4 };
  HW_ALIGNED int16_t samples[kArea];
  HwFrame* frame = &tracer->grey_frame;
  *frame = tracer->frame;
  frame->planes[0] = (HwPlane){samples, kSide};
  frame->weights = &tracer->even_weights;
  frame->steps[0][site.level] = kStep;
  HwWalk walk = {.frame = frame};
  HwBase base = {.stride = kSide};
  for (int i = 0; i < kArea; ++i) base.samples[i] = kGrey;
  site.area.x = site.area.y = 0;
  block.counts[0] = 16;
  const int width = site.area.width;
  for (int k = 0; k < 16; ++k) {
    int16_t values[kArea + 2] = {0};
    values[k] = kValue;
    HwReconstruct(&walk, &site, &block, 0, &base, values, basis);
    for (int i = 0; i < width * site.area.height; ++i) {
      const int sample = samples[i / width * kSide + i % width];
      out->basis[k][i] = (float)(sample - kGrey) / (kValue * kStep);
    }
  }
}

static void DescribeBlock(const HwWalk* walk, const HwSite* site,
                          const HwBlock* block) {
  Tracer* tracer = (Tracer*)walk->frame;
  HwTracedBlock* out = &tracer->out->block;
  HwMatches matches;
  HwBasis* basis = &tracer->basis;
  out->x = site->area.x, out->y = site->area.y;
  out->width = site->area.width, out->height = site->area.height;
  if (block->mode == kLearned) {
    HwFindMatches(walk, site, &matches);
    HwLearnHybridBasis(walk, site, kLearned, &matches, kArea, basis);
    memcpy(out->rotation, basis->vectors, sizeof(out->rotation));
    DescribeMatches(walk->frame->planes[0], &matches, out);
  }
  DrawBasis(tracer, *site, *block, basis, out);
}

static int Holds(const HwArea* area, int x, int y) {
  return x >= area->x && x < area->x + area->width && y >= area->y &&
         y < area->y + area->height;
}

// The walk does not count the block as decoded until its cells are marked.
static void TraceAndMarkCells(HwWalk* walk, const HwSite* site,
                              const HwBlock* block) {
  const Tracer* tracer = (Tracer*)walk->frame;
  if (site->area.group == kLuma) {
    CopyBlock(tracer, site, block);
    if (Holds(&site->area, tracer->out->x, tracer->out->y))
      DescribeBlock(walk, site, block);
  }
  HwMarkCells(walk, site, block);
}

static void MakeEven(HwWeights* weights) {
  for (int i = 0; i < kArea; ++i) weights->grid[i] = 1;
  for (int g = 0; g < kAllGraphs; ++g) {
    for (int i = 0; i < kMaxLeading; ++i) weights->leading[g][i] = 1;
  }
}

HwStatus HwTraceFrame(const HwJob* job, const HwFile* file,
                      HwTracedFrame* out) {
  if (!job->model) return HW_DAMAGED;
  Tracer* tracer = HwAllocateAligned(sizeof(Tracer));
  if (!tracer) return HW_OUT_OF_MEMORY;
  tracer->out = out;
  MakeEven(&tracer->even_weights);
  HwSpan chunk;
  HwFindChunks(file, kColourTag, &chunk);
  HwFrame* frame = &tracer->frame;
  HwStatus status = HwOpenFrame(job, 0, frame);
  if (status == HW_OK)
    status = HwDecodeTracedFrame(frame, chunk.data, chunk.size, NULL);
  if (status == HW_OK &&
      !HwChecksumsMatch(HwFrameChecksum(frame), job->header.checksum))
    status = HW_BAD_CHECKSUM;
  HwCloseFrame(frame);
  HwFreeAligned(tracer);
  return status;
}
