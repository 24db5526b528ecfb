// Defines HW_FUNCTION, which applies each operation that base/vector/lanes.h
// leaves to the processor.

#include "base/vector/lanes.h"

enum { kMostResults = 32 };

typedef struct {
  int32_t a[8], b[8];
} Operands;

typedef struct {
  int count;
  struct {
    const char* name;
    uint8_t bytes[32];
  } of[kMostResults];
} Results;

void ApplyPlain(const Operands* operands, Results* results);
void ApplyVector(const Operands* operands, Results* results);

#define RECORD(expression)                                            \
  do {                                                                \
    const __auto_type value = (expression);                           \
    memcpy(results->of[results->count].bytes, &value, sizeof(value)); \
    results->of[results->count++].name = #expression;                 \
  } while (0)

void HW_FUNCTION(const Operands* operands, Results* results) {
  const Ints a = LoadInts(operands->a), b = LoadInts(operands->b);
  const Floats x = ToFloats(a), y = ToFloats(b);
  const Shorts p = (Shorts)a, q = (Shorts)b;
  RECORD(LesserFloats(x, y));
  RECORD(GreaterFloats(x, y));
  RECORD(IsLess(x, y));
  RECORD(Roots(AbsFloats(x)));
  RECORD(LesserInts(a, b));
  RECORD(Select(a >> 31, a, b));
  RECORD(LesserShorts(p, q));
  RECORD(GreaterShorts(p, q));
  RECORD(IsGreater(p, q));
  RECORD(AbsShorts(p));
  RECORD(AddSaturating(p, q));
  RECORD(Scale(p, q | 1));
  RECORD(PairProducts(p, q));
  RECORD(Widen(LoadEightShorts(operands->a)));
  RECORD(Narrow(a, b >> 15));
  RECORD(
      LookUp((const uint8_t*)operands->a, (const uint8_t*)operands->b, b & 15));
  RECORD(WidenBytes(LoadSixteenBytes(operands->a)));
  RECORD(WidenSignedBytes(LoadSixteenBytes(operands->a)));
  RECORD(NarrowToBytes(p >> 6));
  RECORD(PairLow(p, q));
  RECORD(PairHigh(p, q));
  RECORD(SwapLanes(x, operands->b[0] >> 3));
  RECORD(MaskBits(p >> 15));
}
