// Walks seeded tiles with each table of lossless kernels, and holds every
// step's distribution bit-equal to the plain kernels'. Each kernel feeds it.

#include <stdio.h>
#include <string.h>

#include "base/checksum.h"
#include "lossless/tile.h"

enum { kTrials = 168 };
enum { kLikely, kUniform, kExtreme, kRamps, kStyles };

typedef struct {
  const HwLosslessKernels* kernels;
  int style;
  uint64_t random;
  uint32_t digest;
} Source;

static uint32_t Draw(uint64_t* state, uint32_t limit) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (*state >> 32) % limit;
}

static int ChooseLevel(Source* source, const HwStep* step, int lane) {
  const int top = step->mixture->top_level;
  if (source->style == kUniform) return Draw(&source->random, top + 1);
  if (source->style == kExtreme) return Draw(&source->random, 9) ? 0 : top;
  // Exactly predictable, so that the moments are singular.
  return (step->x + kLanes * kSkew + 3 * lane + step->y + kLanes) * 7 %
         (top + 1);
}

// Searching and measuring must also agree, on shares that are never empty.
static HwStatus Code(void* coder, const HwStep* step, HwSymbols* symbols) {
  Source* source = coder;
  HwSymbols measured;
  int32_t points[kLanes];
  for (int lane = 0; lane < kLanes; ++lane) {
    points[lane] = Draw(&source->random, 1 << kProbabilityBits);
  }
  if (source->style != kLikely) {
    for (int lane = 0; lane < kLanes; ++lane) {
      measured.level[lane] = ChooseLevel(source, step, lane);
    }
    source->kernels->measure(step->mixture, &measured);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (measured.start[lane] >= measured.end[lane]) return HW_DAMAGED;
      points[lane] = lane % 2 ? measured.start[lane] : measured.end[lane] - 1;
    }
  }
  source->kernels->search(step->mixture, points, symbols);
  if (source->style == kLikely) {
    measured = *symbols;
    source->kernels->measure(step->mixture, &measured);
  }
  uint32_t words[offsetof(HwMixture, top_level) / 4 + 1] = {source->digest};
  memcpy(words + 1, step->mixture, sizeof(words) - sizeof(*words));
  source->digest = HwJoinChecksums(words, sizeof(words) / sizeof(*words));
  return memcmp(&measured, symbols, sizeof(measured)) ? HW_DAMAGED : HW_OK;
}

static int Walk(const HwLosslessKernels* kernels, int trial, uint32_t* digest) {
  static const int kTops[] = {1, 3, 16, 255, 255, 1023, 65535, 65535};
  Source source = {kernels, trial % kStyles, trial, 0};
  const HwJob job = {.header = {.method = trial % 7, .K = trial % 11 ? 4 : 16}};
  HwTileWalk walk = {
      .job = &job, .kernels = kernels, .code = Code, .coder = &source};
  walk.area.width = 1 + Draw(&source.random, 48);
  walk.area.height = 1 + Draw(&source.random, 24);
  walk.channels = 1 + Draw(&source.random, kMaxChannels);
  for (int i = 0; i < walk.channels; ++i) {
    walk.top_levels[i] = kTops[Draw(&source.random, 8)];
  }
  const HwStatus status = HwWalkTile(&walk);
  *digest = source.digest;
  return status == HW_OK;
}

int main(void) {
  const HwLosslessKernels* const tables[] = {
      &kHwLosslessPlain,
#if defined(HW_HAS_FOUR_LANES)
      &kHwLosslessVector,
#endif
      HwGetLosslessKernels(0),
  };
  for (int trial = 0; trial < kTrials; ++trial) {
    uint32_t digests[3];
    for (size_t i = 0; i < sizeof(tables) / sizeof(*tables); ++i) {
      if (!Walk(tables[i], trial, &digests[i]) || digests[i] != digests[0]) {
        printf("table %zu fails trial %d\n", i, trial);
        return 1;
      }
    }
  }
  return 0;
}
