// Holds each vector operation bit-equal to its plain definition.

#include <stdio.h>

#define HW_FUNCTION ApplyPlain
#include "base/checksum.h"
#include "base/vector/processor.h"
#include "every_lane_operation.h"

enum { kTrials = 20000 };

// Half of all shorts are ones at which operations tie, wrap or saturate.
static Operands Draw(uint64_t* state) {
  static const int16_t kEdges[8] = {0,  0,         1,         -1,
                                    -1, INT16_MAX, INT16_MIN, -INT16_MAX};
  int16_t shorts[sizeof(Operands) / sizeof(int16_t)];
  for (size_t i = 0; i < sizeof(shorts) / sizeof(*shorts); ++i) {
    *state = HwMix(*state, i);
    shorts[i] = *state & 8 ? kEdges[*state & 7] : (int16_t)(*state >> 8);
  }
  Operands operands;
  memcpy(&operands, shorts, sizeof(operands));
  return operands;
}

int main(void) {
#if defined(__x86_64__)
  if (!HwHasAvx2()) return 0;
#endif
  uint64_t state = 1;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Operands operands = Draw(&state);
    Results plain = {0}, vector = {0};
    ApplyPlain(&operands, &plain);
    ApplyVector(&operands, &vector);
    for (int i = 0; i < plain.count; ++i) {
      if (!memcmp(plain.of[i].bytes, vector.of[i].bytes,
                  sizeof(plain.of[i].bytes)))
        continue;
      printf("%s differs in trial %d\n", plain.of[i].name, trial);
      return 1;
    }
  }
  return 0;
}
