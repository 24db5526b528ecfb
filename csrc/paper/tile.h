// What the paper profile's encoder and decoder both do: keep the unfiltered
// reconstruction, and learn each macroblock's transform from it.

#ifndef HYBRIDWEBP_PAPER_TILE_H_
#define HYBRIDWEBP_PAPER_TILE_H_

#include "format1/frame.h"
#include "learner/transform.h"

typedef struct HwPaperTile {
  const HwJob* job;
  const HwKernels* kernels;
  int top;  // The tile's first row in the picture.
  HwStatus status;
  uint64_t checksum;

  HwLegacyPlane
      luma;  // Unfiltered, with room for a window at the first macroblock.
  uint8_t* memory;
  HW_ALIGNED float model[256];
  int has_transform;  // For the current macroblock.
  HwTransform transform;
} HwPaperTile;

HwStatus HwOpenPaperTile(const HwJob* job, int index, HwPaperTile* tile);
void HwClosePaperTile(HwPaperTile* tile);

// The current macroblock's transform, learned when first asked for.
const HwTransform* HwPaperTransform(HwPaperTile* tile, int mb_x, int mb_y);
// These blocks are in libwebp's work buffers, with a stride of BPS.
void HwAddPaperResidual(HwPaperTile* tile, int mb_x, int mb_y,
                        const int16_t coefficients[16],
                        const uint8_t* prediction, uint8_t* out);
void HwFinishPaperMacroblock(HwPaperTile* tile, int mb_x, int mb_y,
                             const uint8_t* y, const uint8_t* u,
                             const uint8_t* v);

#endif  // HYBRIDWEBP_PAPER_TILE_H_
