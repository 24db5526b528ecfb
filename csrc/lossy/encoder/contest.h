// The contest between the ways to code one whole block.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_CONTEST_H_
#define HYBRIDWEBP_LOSSY_ENCODER_CONTEST_H_

#include "lossy/encoder/encoder.h"

typedef struct {
  float guess, price;
  HwBlock block;
  float (*leading)[kMaxLeading];  // For each plane.
} HwCandidate;

typedef struct {
  HwSearch* search;
  const HwSite* site;
  int planes;
  float slopes[2];
  HwChoice* choice;
  float cost;   // Of the choice.
  float guess;  // The least so far.
} HwContest;

// Only what costs less than `budget` becomes the choice.
HwContest HwOpenContest(HwSearch* search, const HwSite* site, float budget,
                        HwChoice* choice);
// Whether a guess is near enough to the best to be worth quantising.
int HwHasChance(const HwContest* contest, float guess);
float HwModePrice(const HwContest* contest, HwBlock block);
// Predicts and analyses each plane. It may leave anything in U's samples.
void HwBegin(const HwContest* contest, const HwBlock* block, HwStart* start);
void HwAnalyse(const HwContest* contest, const HwBlock* block, int plane,
               const HwBase* base, HwSpectrum* spectrum);
// Sets a plane's leading coefficients, and returns what it is likely to cost.
float HwGuess(const HwContest* contest, const HwBlock* block,
              const HwBase* base, const HwSpectrum* spectrum, float* leading);
// Quantises a candidate, and makes it the choice if it is the cheapest so far.
void HwJudge(HwContest* contest, const HwStart* start,
             const HwCandidate* candidate);

#endif  // HYBRIDWEBP_LOSSY_ENCODER_CONTEST_H_
