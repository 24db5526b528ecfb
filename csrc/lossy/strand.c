// The contexts of values, and the probabilities that a strand starts with.

#include "lossy/values.h"

const uint8_t kHwBandOf[kArea] = {
    [0 ... 0] = 0,      [1 ... 1] = 1,      [2 ... 2] = 2,
    [3 ... 3] = 3,      [4 ... 5] = 4,      [6 ... 7] = 5,
    [8 ... 10] = 6,     [11 ... 14] = 7,    [15 ... 20] = 8,
    [21 ... 28] = 9,    [29 ... 41] = 10,   [42 ... 63] = 11,
    [64 ... 99] = 12,   [100 ... 169] = 13, [170 ... 319] = 14,
    [320 ... 1023] = 15};

const uint8_t kHwClassOf[kLastClassStart + 1] = {
    [0 ... 0] = 0,      [1 ... 1] = 1,      [2 ... 3] = 2,
    [4 ... 5] = 3,      [6 ... 9] = 4,      [10 ... 13] = 5,
    [14 ... 21] = 6,    [22 ... 29] = 7,    [30 ... 45] = 8,
    [46 ... 61] = 9,    [62 ... 93] = 10,   [94 ... 125] = 11,
    [126 ... 189] = 12, [190 ... 253] = 13, [254 ... 381] = 14,
    [382 ... 382] = 15};

// `steps` are `apart` bytes from each other.
static HwShares SharesOf(const HwModel* model, const uint8_t* steps,
                         int apart) {
  HwShares shares = {.starts[kSymbols] = INT16_MAX};
  int left = INT16_MAX - kSymbols;
  for (int s = 0; s < kSymbols - 1; ++s) {
    const int share = left * model->squash[steps[s * apart]] >> kShareBits;
    shares.starts[s + 1] = shares.starts[s] + 1 + share;
    left -= share;
  }
  return shares;
}

void HwExpandContexts(HwModel* model) {
  float odds = 0x1.6cp-12f;  // About e^-8. Each step multiplies it by e^(1/16).
  for (int i = 0; i < kSquashSteps; ++i, odds *= 0x1.108p0f)
    model->squash[i] = (1 << kShareBits) * odds / (1 + odds);
  const HwTables* tables = &model->tables;
  HwValueContexts* contexts = &model->contexts;
  for (int set = 0; set < kSets; ++set) {
    for (int band = 0; band < kBands; ++band) {
      for (int i = 0; i < 3; ++i)
        contexts->bands[set][band].blend[i] = tables->blends[set][band][i];
      contexts->bands[set][band].mean_shift = HwMeanShift(band);
      for (int i = 0; i < 2 * kClasses; ++i) {
        contexts->bands[set][band].heads[i % 2][i / 2] = SharesOf(
            model, (const uint8_t*)tables->heads[set][band][i % 2] + i / 2,
            kClasses);
      }
    }
    for (int i = 0; i < 2 * kEscapeClasses; ++i) {
      contexts->tails[set][i % 2][i / 2] =
          SharesOf(model, (const uint8_t*)tables->tails[set][i % 2] + i / 2,
                   kEscapeClasses);
    }
  }
  for (int c = 0; c < kEscapeClasses; ++c) {
    for (int bin = 0; bin < kGolombBins; ++bin)
      contexts->escapes[c][bin] = model->squash[tables->escapes[bin][c]];
  }
}

static void Fill(void* states, size_t size, int probability) {
  for (size_t i = 0; i < size / sizeof(int16_t); ++i)
    ((int16_t*)states)[i] = probability << 7;
}

void HwStartStrand(const HwModel* model, HwStrand* strand) {
  memset(strand, 0, offsetof(HwStrand, values));
  for (int i = 0; i < kRecentPairs; ++i) {
    strand->recent.pairs[kLuma][i].parts[0] = i % 2 * kWhite;
    strand->recent.pairs[kVectorList][i].parts[i % 2] = -(8 << i / 2);
  }
  Fill(strand->drawn, sizeof(strand->drawn), 224);
  Fill(strand->level_changes, sizeof(strand->level_changes), 144);
  Fill(strand->ranks, sizeof(strand->ranks), 64);
  Fill(strand->components, sizeof(strand->components), 64);
  Fill(strand->steerings, sizeof(strand->steerings), 128);
  strand->values = model->contexts;
}
