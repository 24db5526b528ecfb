// Holds every vector kernel bit-equal to the plain one, on seeded inputs that
// are ordinary, of full range, or nothing but extremes.

#include <stdio.h>
#include <string.h>

#include "base/common.h"
#include "legacy/kernels/kernels.h"

enum { kTrials = 300 };

typedef struct {
  int16_t matrix[64 * 256], shorts[256][16];
  float a[256], b[256], scales[256];
  HwStrip strip;
  HwCellFilter filters[kStripRows / 4];
  int choice;  // Picks among sizes.
} Inputs;

typedef union {
  int16_t shorts[256];
  int32_t ints[16][16], curvatures[kStripRows / 4][4];
  int32_t moments[kEdges][kEdges];
  int16_t responses[(16 + kEdgeReach) * (16 + 2 * kEdgeReach)][16];
  float floats[2][256];
  uint8_t pixels[kStripRows * 24];
} Output;

static uint32_t Random(uint64_t* state) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return *state >> 32;
}

static int16_t RandomShort(uint64_t* state, int style) {
  const uint32_t bits = Random(state);
  if (style == 0) return (int)(bits % 2049) - 1024;
  if (style == 1) return (int16_t)bits;
  return style == 2 && bits & 1 ? INT16_MAX : INT16_MIN;
}

static void Fill(uint64_t* state, int style, Inputs* in) {
  for (int i = 0; i < 64 * 256; ++i) in->matrix[i] = RandomShort(state, style);
  for (int i = 0; i < 256; ++i) {
    for (int j = 0; j < 16; ++j) in->shorts[i][j] = RandomShort(state, style);
    // Style 1 reaches down to subnormal products.
    const float scale = style == 1 ? 0x1p-80f : 1 / 3000.0f;
    in->a[i] = RandomShort(state, style) * scale;
    in->b[i] = RandomShort(state, style) * scale;
    in->scales[i] = (Random(state) % 1000 + 1) / 400.0f;
  }
  uint8_t* samples = (uint8_t*)&in->strip;
  for (size_t i = 0; i < sizeof(in->strip); ++i) {
    samples[i] = (RandomShort(state, style) >> 8) + 128;
  }
  for (int n = 0; n < kStripRows / 4; ++n) {
    in->filters[n] = (HwCellFilter){in->shorts + 7 * n, Random(state) % 48 + 1};
  }
  in->choice = Random(state) >> 1;
}

static const int16_t* Shorts(const Inputs* in) {
  return (const int16_t*)in->shorts;
}
static int Side(const Inputs* in) { return 4 << in->choice % 3; }

static void Product(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->shared->product(in->matrix, Shorts(in), 2 + in->choice / 3 % 32 * 2,
                     Side(in) * Side(in), 9 + in->choice / 96 % 5, out->shorts);
}

static void Gram(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->shared->gram(in->shorts, in->choice % 129 * 2, out->ints);
}

static void Multiply(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->shared->multiply(in->a, in->b, out->floats[0]);
}

static void Rotate(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  memcpy(out->floats[0], in->a, sizeof(in->a));
  memcpy(out->floats[1], in->b, sizeof(in->b));
  k->shared->rotate(out->floats[0], out->floats[1], 1 + in->choice % 15,
                    in->scales, in->b);
}

static void Separable(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->separable(in->matrix, in->matrix + 256, Shorts(in), out->shorts);
}

static void Reconstruct(const HwLegacyKernels* k, const Inputs* in,
                        Output* out) {
  k->reconstruct(in->matrix, Shorts(in), Side(in), out->pixels + 1, 23);
}

static void Moments(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->moments((const uint8_t*)&in->strip + 50, 23, 1 + in->choice % 16,
             out->moments);
}

static void Respond(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  memset(out->responses, 0, sizeof(out->responses));
  k->respond(in->matrix, in->shorts, Side(in), out->responses);
}

static void Curvature(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->curvature(&in->strip, 1 + in->choice % 16, out->curvatures);
}

static void Filter(const HwLegacyKernels* k, const Inputs* in, Output* out) {
  k->filter(&in->strip, 1 + in->choice % 16, in->filters, out->pixels + 1, 23);
}

static const struct {
  const char* name;
  void (*run)(const HwLegacyKernels*, const Inputs*, Output*);
} kChecks[] = {
    {"product", Product},     {"gram", Gram},
    {"multiply", Multiply},   {"rotate", Rotate},
    {"separable", Separable}, {"reconstruct", Reconstruct},
    {"moments", Moments},     {"respond", Respond},
    {"curvature", Curvature}, {"filter", Filter},
};
enum { kCheckCount = sizeof(kChecks) / sizeof(*kChecks) };
_Static_assert(kCheckCount == (sizeof(HwKernels) + sizeof(HwLegacyKernels)) /
                                      sizeof(void*) -
                                  1,
               "every kernel needs a check");

int main(void) {
  const HwLegacyKernels *plain = HwLegacyGetKernels(1),
                        *vector = HwLegacyGetKernels(0);
  if (vector == plain) {
    puts("this processor has no vector kernels to check");
    return 0;
  }
  static Inputs in;
  uint64_t state = 1;
  for (int trial = 0; trial < kTrials; ++trial) {
    Fill(&state, trial % 4, &in);
    for (int n = 0; n < kCheckCount; ++n) {
      Output expected, actual;
      memset(&expected, 0x5a, sizeof(expected));
      memset(&actual, 0x5a, sizeof(actual));
      kChecks[n].run(plain, &in, &expected);
      kChecks[n].run(vector, &in, &actual);
      if (memcmp(&expected, &actual, sizeof(actual))) {
        fprintf(stderr, "%s differs from plain C in trial %d\n",
                kChecks[n].name, trial);
        return 1;
      }
    }
  }
  printf("%d vector kernels equal plain C in %d trials\n", kCheckCount,
         kTrials);
  return 0;
}
