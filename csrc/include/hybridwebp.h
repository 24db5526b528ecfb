// The decoder's interface. cffi reads this file, so it holds plain
// declarations.
//
// A picture is cut into tiles: strips of whole macroblock rows that are coded
// independently. The library starts no threads and keeps no state of its own;
// callers may work on different tiles, or bands, of one picture at once.

#ifndef HYBRIDWEBP_H_
#define HYBRIDWEBP_H_

#include <stddef.h>
#include <stdint.h>

typedef enum {
  HW_OK,
  HW_OUT_OF_MEMORY,
  HW_CANCELLED,
  HW_ENGINE_FAILED,
  HW_FOREIGN,
  HW_TRUNCATED,
  HW_NEWER,
  HW_DAMAGED,
} HwStatus;

enum { HW_PROFILE_PAPER, HW_PROFILE_GRAPH };
enum { HW_TUNE_PERCEPTUAL, HW_TUNE_PSNR };
enum { HW_MODEL_ADST, HW_MODEL_DCT };
enum { HW_SOLVER_EXACT, HW_SOLVER_LAGRANGIAN };

enum {
  HW_FORMAT_VERSION = 1,
  HW_MAX_SIDE = 16383,    // VP8 has 14 bits for each side.
  HW_MAX_SAMPLES = 48,    // The 4x4 blocks of three macroblocks.
  HW_MAX_RHO = 65025,     // No covariance of 8-bit residuals is larger.
  HW_WINDOW = 33,         // Two macroblocks and the line that predicts them.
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
  int tile_mb_rows;
  int K;
  int method;
  int quality;  // In hundredths.
  int model;    // Paper: HW_MODEL_*. Graph: the number of the trained model.
  uint32_t checksum;  // Of the reconstruction: HwJoinChecksums over the tiles.
  int samples;
  float rho;
  int depth;  // 8 or 16.
  int tune;
} HwHeader;

typedef struct {
  int tag;
  size_t offset, size;
} HwChunk;

// Checks the header and the framing of every chunk, but not the file's CRC.
// Sets `position` to the first chunk.
HwStatus HwParseContainer(const uint8_t* file, size_t size, HwHeader* header,
                          size_t* position);
// Reads the chunk at `position` and moves past it. Returns 0 if there is none.
int HwNextChunk(const uint8_t* file, size_t size, size_t* position,
                HwChunk* chunk);
uint32_t HwJoinChecksums(const uint32_t* tiles, int count);

// ---- What one call of encode or decode shares between its tiles

typedef struct {
  int x, y;  // Of the macroblock's top left pixel, in the picture.
  // Paper profile: HW_WINDOW x HW_WINDOW luma samples that end at the
  // macroblock's bottom right corner.
  const uint8_t* window;
  int has_left, has_top;
  // Graph profile, where `window` is NULL: 16x16, in the model's coordinates.
  const float* covariance;
} HwEngineRequest;

// Writes 16 orthonormal rows to `basis`, or returns 0 to stop the work.
typedef int (*HwEngine)(void* state, const HwEngineRequest* request,
                        float* basis);

typedef struct HwLegacyModel HwLegacyModel;

// `data` is a file of hybridwebp/models, and must outlive the model. Returns
// NULL if it has the wrong size, or there is no memory.
HwLegacyModel* HwLegacyLoadModel(const uint8_t* data, size_t size);
void HwLegacyFreeModel(HwLegacyModel* model);

typedef struct {
  HwHeader header;
  const HwLegacyModel* legacy_model;  // For format 1's graph profile.
  HwEngine engine;                    // NULL for the native engine.
  void* engine_state;
  int threads;        // The most that may work at once.
  int plain_kernels;  // Use no vector code.
  int hook_off;       // Paper profile: code plain VP8.
  int unfiltered;     // Decode without the loop filters.
  int cancelled;      // Set by HwCancel.
} HwJob;

// Makes running calls return HW_CANCELLED soon. Safe from any thread.
void HwCancel(HwJob* job);

// ---- Decoding: every tile, then HwJoinTiles, then every band

typedef struct {
  uint8_t* pixels;
  int stride;
} HwLegacyPlane;

// What was done to one 4x4 cell of luma.
typedef struct {
  uint8_t size;  // The side of the block that it is part of.
  uint8_t mode;
  uint8_t energy;   // 0 if the block has no residual.
  uint8_t spatial;  // The residual is not transformed.
} HwLegacyCell;

typedef struct HwLegacyMacroblock HwLegacyMacroblock;

typedef struct {
  int mb_columns, mb_rows;
  HwLegacyPlane planes[3];  // Y, U and V: whole macroblocks inside a margin.
  uint8_t* alpha;           // width x height, or NULL.
  HwLegacyCell* cells;      // 4 * mb_columns to a row.
  HwLegacyMacroblock* macroblocks;
  uint8_t* memory;
} HwLegacyFrame;

HwLegacyFrame* HwLegacyNewFrame(int width, int height, int with_alpha);
void HwLegacyFreeFrame(HwLegacyFrame* frame);

HwStatus HwDecodeTile(const HwJob* job, int tile, const uint8_t* data,
                      size_t size, HwLegacyFrame* frame, uint32_t* checksum);
HwStatus HwDecodeAlpha(const HwJob* job, int tile, const uint8_t* data,
                       size_t size, HwLegacyFrame* frame);
void HwJoinTiles(const HwJob* job, HwLegacyFrame* frame);
// Writes `rows` rows of RGBA from row `top`, which is a multiple of 16.
HwStatus HwRenderBand(const HwJob* job, const HwLegacyFrame* frame, int top,
                      int rows, uint8_t* rgba);

#endif  // HYBRIDWEBP_H_
