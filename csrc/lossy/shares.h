// An adaptive distribution of seven symbols. One such symbol is read in far
// less time than the decisions that it stands for, and without their branches.

#ifndef HYBRIDWEBP_LOSSY_SHARES_H_
#define HYBRIDWEBP_LOSSY_SHARES_H_

#include <string.h>

#include "base/common.h"
#include "lossy/tables.h"

enum { kShareBits = 15 };

// Symbol s has the units from starts[s] to starts[s + 1]: at least one.
typedef struct {
  int16_t starts[kSymbols + 1] __attribute__((aligned(16)));
} HwShares;

// Moves each start a part of the way to where it would be if all symbols were
// like this one.
HW_INLINE void HwAdapt(HwShares* shares, int symbol, int shift) {
  typedef int16_t Starts __attribute__((vector_size(sizeof(HwShares))));
  enum { kHigh = INT16_MAX - kSymbols };
  static const Starts kLowest = {0, 1, 2, 3, 4, 5, 6, 7};
  static const int16_t kRises[kSymbols][kSymbols + 1] = {
      {[1 ... 7] = kHigh}, {[2 ... 7] = kHigh}, {[3 ... 7] = kHigh},
      {[4 ... 7] = kHigh}, {[5 ... 7] = kHigh}, {[6 ... 7] = kHigh},
      {[7] = kHigh}};
  Starts starts, rises;
  memcpy(&rises, kRises[symbol], sizeof(rises));
  memcpy(&starts, shares, sizeof(starts));
  starts += (((kLowest + rises - starts) >> (shift - 1)) + 1) >> 1;
  memcpy(shares, &starts, sizeof(starts));
}

#endif  // HYBRIDWEBP_LOSSY_SHARES_H_
