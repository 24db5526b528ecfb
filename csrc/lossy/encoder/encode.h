// Format 2's lossy encoder.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_ENCODE_H_
#define HYBRIDWEBP_LOSSY_ENCODER_ENCODE_H_

#include "base/encoder/buffer.h"
#include "lossy/lossy.h"

// Tools that it can leave unused, to measure what each is worth.
enum {
  HW_TOOL_LEARNED_LUMA = 1,
  HW_TOOL_LINKS = 2,
  HW_TOOL_ADAPTIVE_STEPS = 4,
  HW_TOOL_EXACT_MODES = 8,
  HW_TOOL_COPIES = 16,
  HW_TOOL_SPATIAL = 32,
  HW_TOOL_TURNED_CHROMA = 64,
  HW_TOOL_RECTANGLES = 128,
  HW_TOOL_LARGE_BLOCKS = 256,
  HW_TOOL_FILTER = 512,
  HW_TOOL_FITTED_FILTER = 1024,
  HW_TOOL_GUIDED_CHROMA = 2048,
  HW_TOOL_STRANDS = 4096,
};

typedef struct HwTrainingLog HwTrainingLog;

typedef struct {
  int sharp_yuv;
  int exact;  // Colours under an alpha of 0 matter as much as any.
  int disabled_tools;
  HwTrainingLog* log;  // Or NULL.
} HwLossySettings;

// Whether halving chroma would cost more than it saves, at the job's quality.
int HwWantsFullChroma(const HwJob* job, const HwPixels* pixels);

// Alpha is not coded. It only tells which colours are hidden.
HwStatus HwEncodeLossy(const HwJob* job, const HwLossySettings* settings,
                       const HwPixels* pixels, HwBytes* out,
                       uint32_t* checksum);

#endif  // HYBRIDWEBP_LOSSY_ENCODER_ENCODE_H_
