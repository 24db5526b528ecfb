// The encoder's interface.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_ENCODE_H_
#define HYBRIDWEBP_ENCODE_H_

#include "hybridwebp.h"

// libwebp's analysis, summed over tiles so that all get the same quantisers.
typedef struct {
  int luma_histogram[HW_ALPHA_LEVELS];
  int chroma_total;
} HwAnalysis;

// Tools that the graph encoder can leave unused, to measure what each is worth.
enum {
  HW_TOOL_LEARNED_LUMA = 1,
  HW_TOOL_LINKS = 2,
  HW_TOOL_ADAPTIVE_STEPS = 4,
  HW_TOOL_EXACT_MODES = 8,
  HW_TOOL_COPIES = 16,
  HW_TOOL_SPATIAL = 32,
  HW_TOOL_FINE_SOURCE = 64,
};

typedef struct HwTrainingLog HwTrainingLog;
typedef struct HwLegacyLog HwLegacyLog;

typedef struct {
  int sharp_yuv;
  int exact;  // Keep the colours of invisible pixels.
  int alpha_quality;
  const HwAnalysis* analysis;  // NULL: the tile is the whole picture.
  int disabled_tools;
  HwTrainingLog* log;  // Or NULL.
  HwLegacyLog* legacy_log;
} HwEncoderSettings;

typedef struct {
  uint8_t* data;
  size_t size;
} HwBytes;

typedef struct {
  HwBytes colour, alpha;
  uint32_t checksum;
} HwCodedTile;

// `pixels` are the tile's rows: RGBA if the header has HW_FLAG_ALPHA, else RGB.
HwStatus HwAnalyseTile(const HwJob* job, const HwEncoderSettings* settings,
                       int tile, const uint8_t* pixels, HwAnalysis* analysis);
HwStatus HwEncodeTile(const HwJob* job, const HwEncoderSettings* settings,
                      int tile, const uint8_t* pixels, HwCodedTile* coded);
void HwFreeCodedTile(HwCodedTile* coded);

#endif  // HYBRIDWEBP_ENCODE_H_
