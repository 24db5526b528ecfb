// The paper profile: VP8, with the transform of DC4 blocks replaced.

#ifndef HYBRIDWEBP_PAPER_PAPER_H_
#define HYBRIDWEBP_PAPER_PAPER_H_

#include "format1/tiles.h"

HwStatus HwDecodePaperTile(const HwJob* job, int tile, const uint8_t* data,
                           size_t size, HwLegacyFrame* frame,
                           uint32_t* checksum);
// Runs VP8's loop filter along the edges between tiles.
void HwFilterPaperSeams(const HwHeader* header, HwLegacyFrame* frame);

#endif  // HYBRIDWEBP_PAPER_PAPER_H_
