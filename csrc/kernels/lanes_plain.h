// The definitions of the operations of lanes.h.

#include <stdlib.h>

#define HW_BY_LANE(Type, expression)                              \
  Type out = {0};                                                 \
  for (int i = 0; i < (int)(sizeof(out) / sizeof(out[0])); ++i) { \
    out[i] = (expression);                                        \
  }                                                               \
  return out;

HW_INLINE int16_t Saturate(int a) { return HwClamp(a, INT16_MIN, INT16_MAX); }

// No kernel compares a NaN, or cares for the sign of a zero.
HW_INLINE Floats LesserFloats(Floats a, Floats b){
    HW_BY_LANE(Floats, a[i] < b[i] ? a[i] : b[i])} HW_INLINE Floats
    GreaterFloats(Floats a, Floats b){
        HW_BY_LANE(Floats, a[i] > b[i] ? a[i] : b[i])} HW_INLINE Ints
    IsLess(Floats a, Floats b){HW_BY_LANE(Ints, -(a[i] < b[i]))} HW_INLINE Ints
    LesserInts(Ints a,
               Ints b){HW_BY_LANE(Ints, HwMin(a[i], b[i]))} HW_INLINE Ints
    Select(Ints mask, Ints a, Ints b) {
  return (a & mask) | (b & ~mask);
}

HW_INLINE Shorts LesserShorts(Shorts a, Shorts b){
    HW_BY_LANE(Shorts, HwMin(a[i], b[i]))} HW_INLINE Shorts
    GreaterShorts(Shorts a, Shorts b){
        HW_BY_LANE(Shorts, HwMax(a[i], b[i]))} HW_INLINE Shorts
    IsGreater(Shorts a,
              Shorts b){HW_BY_LANE(Shorts, -(a[i] > b[i]))} HW_INLINE Shorts
    AbsShorts(Shorts a){HW_BY_LANE(Shorts, (int16_t)abs(a[i]))} HW_INLINE Shorts
    AddSaturating(Shorts a, Shorts b){HW_BY_LANE(Shorts, Saturate(a[i] + b[i]))}

// a * b / 2^15, rounded. They are never both -2^15.
HW_INLINE Shorts Scale(Shorts a, Shorts b){
    HW_BY_LANE(Shorts, (a[i] * b[i] + (1 << 14)) >> 15)}

// The sums wrap.
HW_INLINE Ints PairProducts(Shorts a, Shorts b){
    HW_BY_LANE(Ints, (uint32_t)(a[2 * i] * b[2 * i]) +
                         (uint32_t)(a[2 * i + 1] * b[2 * i + 1]))}

HW_INLINE Ints Widen(EightShorts a){HW_BY_LANE(Ints, a[i])} HW_INLINE Shorts
    Narrow(Ints low, Ints high){
        HW_BY_LANE(Shorts, Saturate(i < 8 ? low[i] : high[i - 8]))}

// Two bits for each lane of a mask.
HW_INLINE uint32_t MaskBits(Shorts mask) {
  uint32_t bits = 0;
  for (int i = 0; i < 16; ++i) bits |= (mask[i] & 3u) << 2 * i;
  return bits;
}

// Lanes 0 to 3 look in 16 bytes at `low`, and the others in those at `high`.
HW_INLINE Ints LookUp(const uint8_t* low, const uint8_t* high, Ints index) {
  HW_BY_LANE(Ints, (i < 4 ? low : high)[index[i]])
}
