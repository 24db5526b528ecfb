// Format 1's graph profile. Its files must keep their pixels, so it is frozen.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_LEGACY_GRAPH_H_
#define HYBRIDWEBP_LEGACY_GRAPH_H_

#include "file/tiles.h"

// `data` is graph-1.bin, and need not outlive the model. Returns NULL if it has
// the wrong size, or there is no memory.
HwLegacyModel* HwLegacyLoadModel(const uint8_t* data, size_t size);
void HwLegacyFreeModel(HwLegacyModel* model);

HwStatus HwLegacyDecodeTile(const HwJob* job, int tile, const uint8_t* data,
                            size_t size, HwLegacyFrame* frame,
                            uint32_t* checksum);

// Repeats each plane's outermost samples into its margin.
void HwLegacyExtendPlanes(HwLegacyFrame* frame);
// Writes rows [top, top + rows) of one plane to `out`, filtered. `top` and
// `rows` are multiples of 4.
void HwLegacyFilterRows(const HwJob* job, const HwLegacyFrame* frame, int plane,
                        int top, int rows, HwLegacyPlane out);

#endif  // HYBRIDWEBP_LEGACY_GRAPH_H_
