// The kernels that read a block's boundary.

#include "graph/kernels/products.h"

HW_INLINE void Describe(const int16_t* lines, int length, float step,
                        int16_t measures[3]) {
  Floats alongs = RepeatFloat(0), acrosses = alongs, boths = alongs;
  for (int i = 0; i < length; i += 8) {
    const Floats falling =
        LoadSamples(lines + i + 1) - LoadSamples(lines + length + i);
    const Floats rising =
        LoadSamples(lines + length + i + 1) - LoadSamples(lines + i);
    const Ints inside = FirstLanes(length - 1 - i);
    const Floats along = Masked(falling + rising, inside),
                 across = Masked(falling - rising, inside);
    alongs += along * along;
    acrosses += across * across;
    boths += along * across;
  }
  HwDescribeSlopes(SumFloats(alongs), SumFloats(acrosses), SumFloats(boths),
                   step * step * length * 0x1p-6f, measures);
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
                           float step, HwBoundary* boundary,
                           int16_t* measures) {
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
  if (!measures) return;
  Describe(top, width, step, measures + 3 * (height > width));
  Describe(left, height, step, measures + 3 * (height <= width));
}

static void Gather(const HwSurroundings* block, float step,
                   HwBoundary* boundary, int16_t measures[6]) {
  HW_BY_SHAPE(GatherShape, block->width, block->height, block, step, boundary,
              measures);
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
