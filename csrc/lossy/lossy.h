// Format 2's lossy decoder: every block is coded on a trained or learned graph.

#ifndef HYBRIDWEBP_LOSSY_LOSSY_H_
#define HYBRIDWEBP_LOSSY_LOSSY_H_

#include "base/pixels.h"

// NULL if the bytes are a sound model file, whose `hash` is then set. Or else
// one line of English, never to be freed.
const char* HwCheckModel(const uint8_t* data, size_t size, uint32_t* hash);
// `data` must be sound, and need not outlive the model. Returns NULL if there
// is no memory.
HwModel* HwLoadModel(const uint8_t* data);
uint32_t HwHashOf(const HwModel* model);
void HwFreeModel(HwModel* model);

// Writes the picture, and the checksum of its planes. If it has alpha, that
// must be on the canvas already, as a grey picture.
HwStatus HwDecodeLossy(const HwJob* job, const uint8_t* data, size_t size,
                       const HwCanvas* canvas, uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSY_LOSSY_H_
