// The kernels of the learned mode.

#include "lossy/kernels/products.h"

enum { kWindowVectors = 2 * kMatchReach / 16 };
// Distances stop just short of this, which marks a place that is no candidate.
enum { kNoPlace = INT16_MAX };

// An eighth of the sum of the inner line of 16 places' templates. Four samples
// of 13 bits fit 15, and so do eight eighths of that.
HW_INLINE Shorts InnerSums(const int16_t* block, ptrdiff_t stride, int width,
                           int height) {
  Ushorts total = {0};
  for (int x = 0; x < width; x += 4) {
    Shorts sum = LoadShorts(block - stride + x);
    HW_UNROLLED for (int i = 1; i < 4; ++i) sum =
        AddShorts(sum, LoadShorts(block - stride + x + i));
    total += (Ushorts)sum >> 3;
  }
  for (int y = 0; y < height; y += 4) {
    Shorts sum = LoadShorts(block + y * stride - 1);
    HW_UNROLLED for (int i = 1; i < 4; ++i) sum =
        AddShorts(sum, LoadShorts(block + (y + i) * stride - 1));
    total += (Ushorts)sum >> 3;
  }
  return (Shorts)total;
}

typedef struct {
  int count;
  int offsets[kLines * (kLines + 2 * kMaxLearnedSide)];
  int16_t pairs[kLines * (kLines + 2 * kMaxLearnedSide)]
               [2];  // Each sample twice.
} Template;

HW_INLINE void MeasureRow(const HwWindow* window, const Template* template,
                          const int16_t* row, int vectors, Shorts* out) {
  const Shorts scale =
      RepeatShort((4 << 15) / (window->width + window->height));
  Shorts means[kWindowVectors], sums[kWindowVectors];
  HW_UNROLLED for (int v = 0; v < vectors; ++v) {
    const Shorts half = Scale(
        InnerSums(row + 16 * v, window->stride, window->width, window->height),
        scale);
    means[v] = AddShorts(half, half);
    sums[v] = RepeatShort(0);
  }
  for (int t = 0; t < template->count; ++t) {
    const Shorts own = RepeatPair(template->pairs[t]);
    HW_UNROLLED for (int v = 0; v < vectors; ++v) {
      const Shorts other = LoadShorts(row + template->offsets[t] + 16 * v);
      sums[v] = AddSaturating(
          sums[v], AbsShorts(SubtractShorts(AddShorts(own, means[v]), other)) >>
                       kDistanceShift);
    }
  }
  HW_UNROLLED for (int v = 0; v < vectors; ++v) out[v] = sums[v];
}

static void ReadTemplate(const HwWindow* window, Template* template) {
  const int16_t* block = window->block;
  int sum = 0, count = 0;
  for (int x = 0; x < window->width; ++x) sum += block[x - window->stride];
  for (int y = 0; y < window->height; ++y) sum += block[y * window->stride - 1];
  const int mean = sum / (window->width + window->height);
  for (int y = -kLines; y < window->height; ++y) {
    for (int x = -kLines; x < (y < 0 ? window->width : 0); ++x, ++count) {
      template->offsets[count] = y * window->stride + x;
      template->pairs[count][0] = template->pairs[count][1] =
          block[y * window->stride + x] - mean;
    }
  }
  template->count = count;
}

HW_INLINE int CountBelow(const Shorts* distances, int vectors, int bound) {
  Shorts counts = RepeatShort(0);
  for (int v = 0; v < vectors; ++v)
    counts -= IsGreater(RepeatShort(bound), distances[v]);
  return SumFloats(ToFloats(PairProducts(counts, RepeatShort(1))));
}

static int Match(const HwWindow* window, const int16_t** patches,
                 int32_t* distances) {
  Template template;
  ReadTemplate(window, &template);
  Shorts measured[kWindowRows * kWindowVectors];
  const int16_t* starts[kWindowRows * kWindowVectors];
  Shorts least[2] = {RepeatShort(kNoPlace), RepeatShort(kNoPlace)};
  int total = 0;
  for (int y = 0; y < window->rows; ++y) {
    const int16_t* row =
        window->block + (window->top + y) * window->stride - kMatchReach;
    const int vectors = (window->ends[y] + 15) / 16;
    if (vectors == 4) {
      MeasureRow(window, &template, row, 4, measured + total);
    } else if (vectors == 3) {
      MeasureRow(window, &template, row, 3, measured + total);
    } else {
      MeasureRow(window, &template, row, 2, measured + total);
    }
    for (int v = 0; v < vectors; ++v, ++total) {
      const Shorts columns =
          (Shorts){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} +
          (int16_t)(16 * v);
      const Shorts outside =
          IsGreater(RepeatShort(window->first), columns) |
          IsGreater(columns, RepeatShort(window->ends[y] - 1));
      measured[total] =
          (LesserShorts(measured[total], RepeatShort(kNoPlace - 1)) &
           ~outside) |
          (outside & kNoPlace);
      least[y & 1] = LesserShorts(least[y & 1], measured[total]);
      starts[total] = row + 16 * v - kLines * window->stride - kLines;
    }
  }
  // Fewer than kMaxMatches places lie below `low`, and enough below `high`.
  int low = kNoPlace, high = 0, below = 0;
  for (int i = 0; i < 32; ++i) {
    low = HwMin(low, least[i / 16][i % 16]);
    high = HwMax(high, HwMin(least[i / 16][i % 16] + 1, kNoPlace));
  }
  while (high - low > 1) {
    const int middle = (low + high) / 2,
              count = CountBelow(measured, total, middle);
    if (count <= kMaxMatches) low = middle, below = count;
    if (count >= kMaxMatches) high = middle;
  }
  // Of the places at exactly `low`, the last ones are the nearest to the block.
  int count = 0, ties = kMaxMatches - below;
  for (int v = total - 1; v >= 0; --v) {
    for (uint32_t bits = MaskBits(IsGreater(RepeatShort(low + 1), measured[v]));
         bits;) {
      const int lane = HwLog2(bits) / 2, distance = measured[v][lane];
      bits &= ~(3u << 2 * lane);
      if (distance == low && ties-- <= 0) continue;
      patches[count] = starts[v] + lane;
      distances[count++] = distance;
    }
  }
  return count;
}

static void Blend(const int16_t* const* patches, const float* weights,
                  int count, ptrdiff_t stride, int width, int height,
                  int16_t* out) {
  int16_t pairs[kMaxMatches][2];
  for (int m = 0; m < count; ++m)
    pairs[m][0] = pairs[m][1] = (int)(weights[m] * INT16_MAX);
  // Leftwards from the patch's end, since what lies past that is not decoded.
  for (int back = 16; back < width + 16; back += 16) {
    for (int y = 0; y < height; y += 2) {
      Shorts sums[2] = {RepeatShort(0), RepeatShort(0)};
      for (int m = 0; m < count; ++m) {
        HW_UNROLLED for (int i = 0; i < 2; ++i) {
          sums[i] = AddShorts(
              sums[i],
              Scale(LoadShorts(patches[m] + (y + i) * stride + width - back),
                    RepeatPair(pairs[m])));
        }
      }
      for (int i = 0; i < 2; ++i)
        StoreShorts(out + (y + i + 1) * kSide - back, sums[i]);
    }
  }
}

static void Mimic(const int16_t* matrix, const int16_t* const* patches,
                  int count, ptrdiff_t stride, int width, int height,
                  float* out) {
  for (int m = 0; m < count; ++m) {
    Ints sums[2] = {RepeatInt(0), RepeatInt(0)};
    for (int y = 0; y < height; ++y)
      Accumulate(matrix + 16 * width * y, 2, patches[m] + y * stride, width, 16,
                 2, sums);
    for (int v = 0; v < 2; ++v)
      StoreFloats(out + 16 * m + 8 * v,
                  ToFloats(sums[v]) * (1.0f / (1 << kMimicBits)));
  }
}

static void Scatter(const float* rows, int count, float* out) {
  for (int i = 0; i < 16; i += 4) {
    Floats sums[8];
    HW_UNROLLED for (int v = 0; v < 8; ++v) sums[v] = RepeatFloat(0);
    for (int m = 0; m < count; ++m) {
      HW_UNROLLED for (int v = 0; v < 8; ++v) sums[v] +=
          LoadFloats(rows + 16 * m + v % 2 * 8) * rows[16 * m + i + v / 2];
    }
    HW_UNROLLED for (int v = 0; v < 8; ++v)
        StoreFloats(out + 16 * i + 8 * v, sums[v]);
  }
}
