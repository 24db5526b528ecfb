// The kernels that look at what the filter leaves of the error.

#include "lossy/encoder/kernels.h"
#include "lossy/kernels/filter.h"

typedef struct {
  HwPlane source;
  int16_t kept;  // With 15 fraction bits.
  Floats sums[kActivities][kChangeCount][kChangeCount + 1];
} Gathering;

HW_INLINE void GatherCell(const HwBand* band, const HwCell* cell,
                          const CellTerms* of_cell, int x, int y, void* state) {
  Gathering* gathering = state;
  if ((x + y) & 4) return;
  const int activity = ActivityOf(of_cell),
            step = band->limits[cell->level].step;
  Shorts terms[kChangeCount + 1];
  HW_UNROLLED for (int t = 0; t < kTaps / 2; ++t) {
    terms[t] = of_cell->terms[t] + of_cell->terms[kTaps / 2 + t];
    terms[kTaps / 2 + t] = of_cell->terms[kTaps + t];
  }
  uint64_t rows[4];
  for (int i = 0; i < 4; ++i)
    memcpy(rows + i, HwSampleAt(gathering->source, x, y + i), sizeof(*rows));
  const Shorts source = (Shorts)(Quads){rows[0], rows[1], rows[2], rows[3]};
  // Except among strong edges, much of what the filter takes away is texture.
  const int kept = activity < kActivities - 1 ? gathering->kept : 0;
  const Shorts goal = AddShorts(
      source,
      Scale(SubtractShorts(of_cell->centre, source), RepeatShort(kept)));
  terms[kChangeCount] = SubtractShorts(goal, Filtered(band, of_cell));
  const float weight = 1.0f / step / step;
  HW_UNROLLED for (int i = 0; i < kChangeCount; ++i) {
    HW_UNROLLED for (int j = i; j <= kChangeCount; ++j) {
      gathering->sums[activity][i][j] +=
          ToFloats(PairProducts(terms[i], terms[j])) * weight;
    }
  }
}

static void GatherMoments(const HwBand* band, HwPlane source, float kept,
                          HwFilterMoments* out) {
  Gathering gathering = {.source = source, .kept = kept * INT16_MAX};
  VisitCells(band, GatherCell, &gathering);
  for (int a = 0; a < kActivities; ++a) {
    for (int i = 0; i < kChangeCount; ++i) {
      for (int j = 0; j <= kChangeCount; ++j) {
        out->sums[a][i][j] =
            2 * SumFloats(gathering.sums[a][HwMin(i, j)][HwMax(i, j)]);
      }
    }
  }
}

HW_INLINE void NoteCell(const HwBand* band, const HwCell* cell,
                        const CellTerms* of_cell, int x, int y, void* state) {
  const int16_t record[3] = {band->limits[cell->level].step, of_cell->texture,
                             of_cell->place};
  memcpy((int16_t*)state + 3 * (y / 4 * (band->width / 4) + x / 4), record,
         sizeof(record));
}

static void NoteClasses(const HwBand* band, int16_t* out) {
  memset(out, 0, 3 * sizeof(*out) * band->width * band->rows / 16);
  VisitCells(band, NoteCell, out);
}
