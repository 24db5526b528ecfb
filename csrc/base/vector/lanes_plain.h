// The definitions of the operations of lanes.h.

#include <stdlib.h>

// Defines a function by what lane i of its result is.
#define HW_BY_LANE(Type, signature, expression)                     \
  HW_INLINE Type signature {                                        \
    Type out = {0};                                                 \
    for (int i = 0; i < (int)(sizeof(out) / sizeof(out[0])); ++i) { \
      out[i] = (expression);                                        \
    }                                                               \
    return out;                                                     \
  }

HW_INLINE int16_t Saturate(int a) { return HwClamp(a, INT16_MIN, INT16_MAX); }

// No kernel compares a NaN, or cares for the sign of a zero.
HW_BY_LANE(Floats, LesserFloats(Floats a, Floats b), a[i] < b[i] ? a[i] : b[i])
HW_BY_LANE(Floats, GreaterFloats(Floats a, Floats b), a[i] > b[i] ? a[i] : b[i])
HW_BY_LANE(Ints, IsLess(Floats a, Floats b), -(a[i] < b[i]))
HW_BY_LANE(Floats, Roots(Floats a), __builtin_sqrtf(a[i]))

HW_BY_LANE(Ints, LesserInts(Ints a, Ints b), HwMin(a[i], b[i]))
HW_BY_LANE(Ints, Select(Ints mask, Ints a, Ints b), mask[i] ? a[i] : b[i])

HW_BY_LANE(Shorts, LesserShorts(Shorts a, Shorts b), HwMin(a[i], b[i]))
HW_BY_LANE(Shorts, GreaterShorts(Shorts a, Shorts b), HwMax(a[i], b[i]))
HW_BY_LANE(Shorts, IsGreater(Shorts a, Shorts b), -(a[i] > b[i]))
HW_BY_LANE(Shorts, AbsShorts(Shorts a), (int16_t)abs(a[i]))
HW_BY_LANE(Shorts, AddSaturating(Shorts a, Shorts b), Saturate(a[i] + b[i]))

// a * b / 2^15, rounded. They are never both -2^15.
HW_BY_LANE(Shorts, Scale(Shorts a, Shorts b), (a[i] * b[i] + (1 << 14)) >> 15)

// The sums wrap.
HW_BY_LANE(Ints, PairProducts(Shorts a, Shorts b),
           (uint32_t)(a[2 * i] * b[2 * i]) +
               (uint32_t)(a[2 * i + 1] * b[2 * i + 1]))

HW_BY_LANE(Ints, Widen(EightShorts a), a[i])
HW_BY_LANE(Shorts, Narrow(Ints low, Ints high),
           Saturate(i < 8 ? low[i] : high[i - 8]))

HW_BY_LANE(Shorts, WidenBytes(SixteenBytes a), a[i])
HW_BY_LANE(Shorts, WidenSignedBytes(SixteenBytes a), (int8_t)a[i])
HW_BY_LANE(SixteenBytes, NarrowToBytes(Shorts a), HwClamp(a[i], 0, UINT8_MAX))

// Pairs of a lane of each: lanes 0 to 7, and lanes 8 to 15.
HW_BY_LANE(Shorts, PairLow(Shorts a, Shorts b), (i % 2 ? b : a)[i / 2])
HW_BY_LANE(Shorts, PairHigh(Shorts a, Shorts b), (i % 2 ? b : a)[8 + i / 2])
HW_BY_LANE(Floats, SwapLanes(Floats a, int mask), a[i ^ (mask & 7)])

// Lanes 0 to 3 look in 16 bytes at `low`, and the others in those at `high`.
HW_BY_LANE(Ints, LookUp(const uint8_t* low, const uint8_t* high, Ints index),
           (i < 4 ? low : high)[index[i]])

// Two bits for each lane of a mask.
HW_INLINE uint32_t MaskBits(Shorts mask) {
  uint32_t bits = 0;
  for (int i = 0; i < 16; ++i) bits |= (mask[i] & 3u) << 2 * i;
  return bits;
}
