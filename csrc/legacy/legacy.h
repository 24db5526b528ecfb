// Format 1's graph profile. Its files must keep their pixels, so it is frozen.

#ifndef HYBRIDWEBP_LEGACY_LEGACY_H_
#define HYBRIDWEBP_LEGACY_LEGACY_H_

#include "format1/tiles.h"

// `data` is graph-1.bin, and need not outlive the model. Returns NULL if it has
// the wrong size, or there is no memory.
HwLegacyModel* HwLegacyLoadModel(const uint8_t* data, size_t size);
void HwLegacyFreeModel(HwLegacyModel* model);

// These three make an HwTileDecoder.
HwStatus HwLegacyDecodeTile(const HwJob* job, int tile, const uint8_t* data,
                            size_t size, HwLegacyFrame* frame,
                            uint32_t* checksum);

// Repeats each plane's outermost samples into its margin.
void HwLegacyExtendPlanes(const HwHeader* header, HwLegacyFrame* frame);
void HwLegacyFilterRows(const HwJob* job, const HwLegacyFrame* frame, int plane,
                        int top, int rows, HwLegacyPlane out);

// What the learner gets for 4x4 blocks of the macroblock at pixel (x, y): the
// learned graph's covariance along `model`'s rows, for innovations of 1.
HwStatus HwLegacyDescribeLearnedGraph(const HwJob* job,
                                      const HwLegacyFrame* frame, int x, int y,
                                      float* covariance, float* model);

#endif  // HYBRIDWEBP_LEGACY_LEGACY_H_
