// Prints the name of each liberty that the compiler or linker took with floats.

#include <stdio.h>

#include "base/common.h"

// Read at run time, so that the compiler cannot work out the answers.
static volatile float near_one = 0x1.001p0f, its_square = 0x1.002p0f;
static volatile float one = 1, five = 5, huge = 0x1p30f, least = FLT_MIN;
static volatile float result;

int main(void) {
  const float x = near_one, large = huge;
  result = x * x - its_square;
  if (result != 0) puts("fused multiply and add");
  result = (one + large) - large;
  if (result != 0) puts("reordered sum");
  result = five / 3;
  if (result != 0x1.aaaaaap0f) puts("multiplied by a reciprocal");
  result = least / 2;
  if (result == 0) puts("flushed to zero");
  return 0;
}
