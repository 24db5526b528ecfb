// One call of a coder: what it codes, with what, and on how many threads.

#ifndef HYBRIDWEBP_BASE_JOB_H_
#define HYBRIDWEBP_BASE_JOB_H_

#include "base/header.h"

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
typedef struct HwJpegModel HwJpegModel;

typedef struct {
  HwHeader header;
  // The graph profile needs the one that HwModelNumber names.
  const HwLegacyModel* legacy_model;
  const HwModel* model;
  const HwJpegModel* jpeg_model;
  // Lossless graphs: the same area of the frame before, or NULL.
  const HwPixels* before;
  HwEngine engine;  // NULL for the native engine.
  void* engine_state;
  int threads;           // The most that may work at once.
  int plain_kernels;     // Use no vector code.
  int hook_off;          // Paper profile: code plain VP8.
  int unfiltered;        // Decode without the loop filters.
  const int* cancelled;  // Another thread may set it. Or NULL.
} HwJob;

HW_INLINE int HwIsCancelled(const HwJob* job) {
  return job->cancelled && __atomic_load_n(job->cancelled, __ATOMIC_RELAXED);
}

#endif  // HYBRIDWEBP_BASE_JOB_H_
