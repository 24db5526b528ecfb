#include "graph/values.h"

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

static void Fill(void* states, size_t size, int probability) {
  for (size_t i = 0; i < size / sizeof(int16_t); ++i)
    ((int16_t*)states)[i] = probability << 7;
}

void HwStartLane(const HwModel* model, HwLane* lane) {
  const HwTables* tables = &model->tables;
  memset(lane, 0, offsetof(HwLane, escapes));
  for (int i = 0; i < kRecentPairs; ++i) {
    lane->recent.pairs[kLuma][i].parts[0] = i % 2 * kWhite;
    lane->recent.pairs[kVectorList][i].parts[i % 2] = -(8 << i / 2);
  }
  Fill(lane->drawn, sizeof(lane->drawn), 224);
  Fill(lane->level_changes, sizeof(lane->level_changes), 144);
  Fill(lane->ranks, sizeof(lane->ranks), 64);
  Fill(lane->components, sizeof(lane->components), 64);
  for (int c = 0; c < kEscapeClasses; ++c) {
    for (int bin = 0; bin < kGolombBins; ++bin)
      lane->escapes[c][bin] = 128 * tables->escapes[c][bin] + 64;
  }
  for (int set = 0; set < kSets; ++set) {
    for (int band = 0; band < kBands; ++band) {
      for (int c = 0; c < kClasses; ++c) {
        for (int odd = 0; odd < 2; ++odd) {
          for (int bin = 0; bin < kBins; ++bin) {
            lane->levels[set][band][c][odd][bin] =
                128 * tables->levels[set][band][odd][bin][c] + 64;
          }
        }
      }
    }
  }
}
