// The encoder's interface.

#ifndef HYBRIDWEBP_BASE_ENCODER_INPUT_H_
#define HYBRIDWEBP_BASE_ENCODER_INPUT_H_

#include "base/encoder/buffer.h"
#include "base/pixels.h"

// Tools that the graph encoder can leave unused, to measure what each is worth.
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
  HW_TOOL_LANES = 4096,
};

typedef struct HwTrainingLog HwTrainingLog;

// A picture for an encoder, with no gaps between its rows.
typedef struct {
  HwPixels pixels;
  // Unless NULL, fills the samples, and returns whether it could. They are then
  // a copy, which an encoder drops while it works on a form of its own.
  int (*read)(void* state, void* samples);
  void* state;
} HwInput;

// Makes sure that the samples are there. A failure of `read` cancels.
HwStatus HwHoldInput(HwInput* input);
void HwDropInput(HwInput* input);

typedef struct {
  int sharp_yuv;
  int exact;  // Keep the colours of invisible pixels.
  int alpha_quality;
  int disabled_tools;
  HwTrainingLog* log;  // Or NULL.
} HwEncoderSettings;

// What goes into a file's chunks: HwTileCount of each kind.
typedef struct {
  int tiles;
  HwBytes *colours, *alphas;
  uint32_t checksum;
} HwCodedPicture;

// The paper profile takes 8-bit RGB, or RGBA if the header has HW_FLAG_ALPHA.
// Free `coded` even after a failure.
HwStatus HwEncodePicture(const HwJob* job, const HwEncoderSettings* settings,
                         HwInput* input, HwCodedPicture* coded);
void HwFreeCodedPicture(HwCodedPicture* coded);

#endif  // HYBRIDWEBP_BASE_ENCODER_INPUT_H_
