// The trained models that a decoder holds, by the numbers that files give them.

#ifndef HYBRIDWEBP_LIBRARY_MODELS_H_
#define HYBRIDWEBP_LIBRARY_MODELS_H_

#include "library/decoder.h"

// NULL if HwAddModel takes the file as this model, or else one line of English.
// `hash` is set in the first case.
const char* HwCheckModelAs(int number, const uint8_t* data, size_t size,
                           uint32_t* hash);
// Gives the job the model that its header names, if it needs one.
HwStatus HwFindModel(HwDecoder* decoder, HwJob* job);
void HwFreeModels(HwDecoder* decoder);

// By number. A build that defines HW_BUILT_IN_MODELS supplies this, and may
// leave any of them empty.
extern const HwSpan kHwBuiltInModels[kNewestModel + 1];

#endif  // HYBRIDWEBP_LIBRARY_MODELS_H_
