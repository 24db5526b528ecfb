// A trained model, laid out for the kernels. It never changes once loaded.

#ifndef HYBRIDWEBP_LEGACY_MODEL_H_
#define HYBRIDWEBP_LEGACY_MODEL_H_

#include "base/job.h"
#include "legacy/kernels/kernels.h"
#include "legacy/tables.h"

// Pixels and coefficients have this many fraction bits between prediction and
// reconstruction. It is the most at which 16 * 255 fits in 16 bits.
enum { kFineBits = 3 };
enum { kMaxPixels = 256, kMaxBoundary = 56, kMaxTransforms = kTransforms4 };

// An inverse transform. Only 16x16 blocks have more than the dense stage.
typedef struct {
  const int16_t* dense;
  const int16_t* vertical;
  const int16_t* horizontal;
  const int16_t* order;
} HwGraphTransform;

typedef struct {
  const int16_t* predictors[kFlat];
  HwGraphTransform transforms[kMaxTransforms];
  // [pixel][k]: the first 16 vectors of the learned mode's model basis.
  const int16_t (*leading_vectors)[16];
} HwKindModel;

struct HwLegacyModel {
  HwKindModel kinds[kKinds];
  int16_t* matrices;
  HwLegacyTables tables;
};

HW_INLINE int HwSide(int kind) { return kind == kChroma ? 8 : 4 << kind; }
HW_INLINE int HwArea(int kind) { return HwSide(kind) * HwSide(kind); }
HW_INLINE int HwBoundaryLength(int kind) { return HwSide(kind) * 7 / 2; }

// The modes that repeat samples as they are, for drawings and text.
HW_INLINE int HwIsExact(int mode) { return mode >= kFlat && mode <= kCopy; }

HW_INLINE int HwTrainedModes(int kind) {
  static const uint8_t kCounts[kKinds] = {kTrained4, kTrained8, kTrained16,
                                          kTrainedChroma};
  return kCounts[kind];
}

HW_INLINE const HwGraphTransform* HwTransformOf(const HwLegacyModel* model,
                                                int kind, int mode) {
  const int extra = mode == kLearned ? kLearnedTransform : kExactTransform;
  return model->kinds[kind].transforms +
         (mode < kFlat ? mode : HwTrainedModes(kind) + extra);
}

// `coefficients` is a whole block, and zero from `count` on.
void HwLegacyInverseTransform(const HwLegacyKernels* kernels, int kind,
                              const HwGraphTransform* transform,
                              const int16_t* coefficients, int count,
                              int16_t* residual);

#endif  // HYBRIDWEBP_LEGACY_MODEL_H_
