// The graph profile: every block is coded on a trained or a learned graph.

#ifndef HYBRIDWEBP_LEGACY_GRAPH_H_
#define HYBRIDWEBP_LEGACY_GRAPH_H_

#include "hybridwebp.h"

HwStatus HwDecodeGraphTile(const HwJob* job, int tile, const uint8_t* data,
                           size_t size, HwFrame* frame, uint32_t* checksum);

// Repeats each plane's outermost samples into its margin.
void HwExtendPlanes(HwFrame* frame);
// Writes rows [top, top + rows) of one plane to `out`, filtered. `top` and
// `rows` are multiples of 4.
void HwFilterRows(const HwJob* job, const HwFrame* frame, int plane, int top,
                  int rows, HwPlane out);

#endif  // HYBRIDWEBP_LEGACY_GRAPH_H_
