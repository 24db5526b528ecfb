// From decoded planes to RGBA, a band at a time.

#ifndef HYBRIDWEBP_LOSSY_RENDER_H_
#define HYBRIDWEBP_LOSSY_RENDER_H_

#include "lossy/frame.h"

typedef struct {
  int top, end;
} HwLines;

// The lines that become final once a row of superblocks is decoded.
HwLines HwLinesOf(const HwFrame* frame, int row);
// Sets the frame's filters from the model's and the parameters' changes.
void HwPrepareFilters(HwFrame* frame);
// Lines of a plane as the filter sees them, which is without their seams if the
// model has that tool. Returns what to give HwFreeAligned afterwards, or NULL
// if there is no memory.
void* HwOpenBand(const HwFrame* frame, int plane, HwLines lines, HwBand* band);
// Fills a buffer with lines of a plane, filtered if it is to be. Returns 0 if
// there is no memory.
int HwFinishLines(const HwFrame* frame, int plane, HwLines lines, HwPlane out);
// `canvas` starts at the first of the lines. Returns 0 if there is no memory.
int HwRender(const HwFrame* frame, HwLines lines, int depth, int strength,
             const HwCanvas* canvas);

// Renders the lines of HwLinesOf in their place, around any alpha that is there
// as a grey picture.
int HwRenderRow(const HwFrame* frame, int row, const HwCanvas* canvas);

#endif  // HYBRIDWEBP_LOSSY_RENDER_H_
