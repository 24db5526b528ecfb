// The kernels that read a block's boundary.

#include "lossy/kernels/products.h"

// Of the boundary's two lines, at eight places along a side.
typedef struct {
  Ints sums, differences;
} Lines;

HW_INLINE Lines LinesOf(Ints near, Ints far) {
  return (Lines){near + far, near - far};
}

HW_INLINE Lines LinesAbove(const HwSurroundings* block, int x) {
  const int16_t* near = block->samples - block->stride + x;
  return LinesOf(Widen(LoadEightShorts(near)),
                 Widen(LoadEightShorts(near - block->stride)));
}

HW_INLINE Lines LinesLeft(const HwSurroundings* block, int y, int height) {
  Ints pairs;
  HW_UNROLLED for (int i = 0; i < 8; ++i) {
    int32_t pair = 0;
    if (y + i < height)
      memcpy(&pair, block->samples + (y + i) * block->stride - kLines,
             sizeof(pair));
    pairs[i] = pair;
  }
  return LinesOf(pairs >> 16, (Ints)((Words)pairs << 16) >> 16);
}

HW_INLINE Ints Following(Ints a, Ints next) {
  return __builtin_shufflevector(a, next, 1, 2, 3, 4, 5, 6, 7, 8);
}

HW_INLINE void DescribeSide(const HwSurroundings* block, int is_left,
                            int length, float step, int16_t measures[3]) {
  Floats alongs = RepeatFloat(0), acrosses = alongs, boths = alongs;
  Lines here = is_left ? LinesLeft(block, 0, length) : LinesAbove(block, 0);
  HW_UNROLLED for (int i = 0; i < length; i += 8) {
    const Lines next = i + 8 >= length ? here
                       : is_left       ? LinesLeft(block, i + 8, length)
                                       : LinesAbove(block, i + 8);
    const Ints inside = FirstLanes(length - 1 - i);
    const Floats along =
        ToFloats((Following(here.sums, next.sums) - here.sums) & inside);
    const Floats across = ToFloats(
        (Following(here.differences, next.differences) + here.differences) &
        inside);
    alongs += along * along;
    acrosses += across * across;
    boths += along * across;
    here = next;
  }
  HwDescribeSlopes(SumFloats(alongs), SumFloats(acrosses), SumFloats(boths),
                   step * step * length * 0x1p-6f, measures);
}

HW_INLINE void DescribeShape(int width, int height, const HwSurroundings* block,
                             float step, int16_t* measures) {
  // Beyond the picture the lines are flat.
  int16_t sides[6] = {0};
  if (block->has_top)
    DescribeSide(block, 0, width, step, sides + 3 * (height > width));
  if (block->has_left)
    DescribeSide(block, 1, height, step, sides + 3 * (height <= width));
  // The network loads pairs, which would wait for two stores.
  HW_UNROLLED for (int i = 0; i < 6; i += 2) {
    const uint32_t pair = (uint16_t)sides[i] | (uint32_t)sides[i + 1] << 16;
    memcpy(measures + i, &pair, sizeof(pair));
  }
}

static void Describe(const HwSurroundings* block, float step,
                     int16_t measures[6]) {
  HW_BY_SHAPE(DescribeShape, block->width, block->height, block, step,
              measures);
}

// What is not decoded of an overhang repeats the sample before it.
HW_INLINE void GatherOverhang(const int16_t* next, ptrdiff_t apart, int decoded,
                              int length, int16_t* out) {
  HW_UNROLLED for (int i = 0; i < length; ++i) out[i] =
      next[HwMin(i, decoded - 1) * apart];
}

// Beyond the picture, a boundary repeats the first sample of its other side.
static void GatherAtEdge(const HwSurroundings* block, int16_t* out) {
  const int width = block->width, height = block->height,
            overhang = HwOverhang(width, height);
  const int16_t* samples = block->samples;
  const int stand_in = block->has_left  ? samples[-1]
                       : block->has_top ? samples[-block->stride]
                                        : block->fallback;
  for (int i = 0; i < HwBoundaryLength(width, height); ++i) out[i] = stand_in;
  int16_t *top = out + kLines * kLines, *left = top + kLines * width,
          *right = left + kLines * height;
  if (block->has_top) {
    for (int i = 0; i < kLines * width; ++i)
      top[i] = samples[i % width - (1 + i / width) * block->stride];
    GatherOverhang(samples - block->stride + width, 1, block->overhangs[0],
                   overhang, right);
  }
  if (block->has_left) {
    for (int i = 0; i < kLines * height; ++i)
      left[i] = samples[i % height * block->stride - 1 - i / height];
    GatherOverhang(samples + height * block->stride - 1, block->stride,
                   block->overhangs[1], overhang, right + overhang);
  }
}

HW_INLINE Ints SumLine(const int16_t* line, int length) {
  Ints sums = RepeatInt(0);
  for (int i = 0; i < length; i += 8) sums += Widen(LoadEightShorts(line + i));
  return sums & FirstLanes(length);
}

HW_INLINE void GatherShape(int width, int height, const HwSurroundings* block,
                           HwBoundary* boundary) {
  const int16_t* samples = block->samples;
  const ptrdiff_t stride = block->stride;
  const int overhang = HwOverhang(width, height),
            length = HwBoundaryLength(width, height);
  HW_ALIGNED int16_t raw[kMaxBoundary + 16];
  int16_t *top = raw + kLines * kLines, *left = top + kLines * width,
          *right = left + kLines * height;
  StoreShorts(raw + length, RepeatShort(0));
  if (block->has_left && block->has_top) {
    HW_UNROLLED for (int line = 0; line < kLines; ++line) {
      memcpy(raw + kLines * line, samples - (kLines - line) * stride - kLines,
             kLines * sizeof(*raw));
      memcpy(top + line * width, samples - (1 + line) * stride,
             width * sizeof(*raw));
    }
    for (int y = 0; y < height; ++y)
      left[y] = samples[y * stride - 1],
      left[height + y] = samples[y * stride - 2];
    GatherOverhang(samples - stride + width, 1, block->overhangs[0], overhang,
                   right);
    GatherOverhang(samples + height * stride - 1, stride, block->overhangs[1],
                   overhang, right + overhang);
  } else {
    GatherAtEdge(block, raw);
  }
  const int mean =
      (int)SumFloats(ToFloats(SumLine(top, width) + SumLine(left, height))) /
      (width + height);
  boundary->mean = mean;
  for (int i = 0; i < length; i += 16)
    StoreShorts(boundary->samples + i, LoadShorts(raw + i) - RepeatShort(mean));
}

static void Gather(const HwSurroundings* block, HwBoundary* boundary) {
  HW_BY_SHAPE(GatherShape, block->width, block->height, block, boundary);
}

HW_INLINE void TransposeShape(int width, int height, const int16_t* from,
                              int16_t* to) {
  const int top = kLines * width, left = kLines * height,
            overhang = HwOverhang(width, height);
  to[0] = from[0], to[1] = from[2], to[2] = from[1], to[3] = from[3];
  from += kLines * kLines, to += kLines * kLines;
  memcpy(to, from + top, left * sizeof(*to));
  memcpy(to + left, from, top * sizeof(*to));
  from += top + left, to += top + left;
  memcpy(to, from + overhang, overhang * sizeof(*to));
  memcpy(to + overhang, from, overhang * sizeof(*to));
}

static void Transpose(const int16_t* boundary, int width, int height,
                      int16_t* out) {
  HW_BY_SHAPE(TransposeShape, width, height, boundary, out);
}
