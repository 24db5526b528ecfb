// What the parts of the codec share, and what the Python package decodes with.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_INTERNAL_H_
#define HYBRIDWEBP_INTERNAL_H_

#include "hybridwebp.h"

enum { HW_MODEL_ADST, HW_MODEL_DCT };
enum { HW_SOLVER_EXACT, HW_SOLVER_LAGRANGIAN };

enum {
  HW_FORMAT_VERSION = 2,
  HW_MAX_SIDE = 65535,
  HW_MAX_VP8_SIDE = 16383,  // VP8 has 14 bits for each side.
  HW_MAX_SAMPLES = 48,      // The 4x4 blocks of three macroblocks.
  HW_MAX_RHO = 65025,       // No covariance of 8-bit residuals is larger.
  HW_WINDOW = 33,           // Two macroblocks and the line that predicts them.
  HW_ALPHA_LEVELS = 256,  // Of libwebp's measure of a macroblock's complexity.
};

enum {
  HW_FLAG_GREY = 1,
  HW_FLAG_ALPHA = 2,
  HW_FLAG_OWN_ENGINE = 4,
  HW_FLAG_LAGRANGIAN = 8,
  HW_FLAG_FULL_CHROMA = 16,
  HW_FLAG_LOSSLESS = 32,
};

// ---- The container

typedef struct {
  int profile;
  int flags;
  int width, height;
  // Tiles are strips of whole macroblock rows that are coded independently.
  // Version 2 is all one tile.
  int tile_mb_rows;
  int K;
  int method;
  int quality;  // In hundredths.
  int model;    // Paper: HW_MODEL_*. Graph: the number of the trained model.
  uint32_t checksum;  // Of the reconstruction.
  int samples;
  float rho;
  int depth;  // 8 or 16.
  int tune;
  int version;
} HwHeader;

// Its spans point into the file's bytes.
typedef struct {
  HwHeader header;
  HwMetadata metadata;
  HwSpan engine_name;
  HwSpan chunks;
} HwFile;

// Checks the file's CRC, its header and the framing of every chunk.
HwStatus HwParseFile(const uint8_t* bytes, size_t size, HwFile* file);
// Takes the first chunk off `rest`, and returns its tag, or -1 if there is
// none.
int HwTakeChunk(int version, HwSpan* rest, HwSpan* contents);
// `found` has room for every chunk with this tag. Returns how many there are.
int HwFindChunks(const HwFile* file, int tag, HwSpan* found);
// The number of the trained model that the file needs, or 0.
int HwModelNumber(const HwHeader* header);

// ---- One call of encode or decode

typedef struct {
  int x, y;  // Of the macroblock's top left pixel, in the picture.
  // Paper profile: HW_WINDOW x HW_WINDOW luma samples that end at the
  // macroblock's bottom right corner.
  const uint8_t* window;
  int has_left, has_top;
  // Format 1's graph profile: 16x16, in the model's coordinates.
  const float* covariance;
  // Format 2: `size` coefficients of each example, in steps, and for luma each
  // one's distance. `x` and `y` are the block's.
  const float *coefficients, *distances;
  int examples, size;
  float step;
} HwEngineRequest;

// Writes orthonormal rows to `basis`, 16 or in format 2 `size`, or returns 0 to
// stop the work.
typedef int (*HwEngine)(void* state, const HwEngineRequest* request,
                        float* basis);

typedef struct HwModel HwModel;
typedef struct HwLegacyModel HwLegacyModel;

typedef struct {
  HwHeader header;
  // The graph profile needs the one that HwModelNumber names.
  const HwLegacyModel* legacy_model;
  const HwModel* model;
  HwEngine engine;  // NULL for the native engine.
  void* engine_state;
  int threads;        // The most that may work at once.
  int plain_kernels;  // Use no vector code.
  int hook_off;       // Paper profile: code plain VP8.
  int unfiltered;     // Decode without the loop filters.
  int cancelled;      // Set by HwCancel.
} HwJob;

// Makes running calls return HW_CANCELLED soon. Safe from any thread.
void HwCancel(HwJob* job);

#endif  // HYBRIDWEBP_INTERNAL_H_
