// What `quality`, `method` and `tune` mean.

#include <math.h>

#include "lossy/encoder/encoder.h"

enum { kSuperblocksToAStrand = 180, kLeastRowsToAStrand = 4 };
enum { kPhotoAdaptation = 7, kDrawnAdaptation = 5 };
// At finer steps the filter's own rounding would outweigh its gain.
enum { kLeastFilteredStep = 8 };
// Sparing the decoder means a toll on blocks, and no filter on chroma or on
// large blocks. From this step on, decoding is quick anyway, and chroma's
// blocks would show.
enum { kCoarseStep = 12 * kLevel };
static const float kDeepestStep = 0.0625f;  // In 8-bit levels: one of 12 bits.
static const float kLeastDrawnShare = 0.1f;
// Over so many qualities below 100, the tuning for the eye fades out.
static const float kFadingQualities = 4;

// Steps against the quality's at the lowest frequency, tuned on the training
// set. The perceptual ones are for RGB PSNR and SSIMULACRA2 together.
static const float kHalvedChromaStep = 0.66f;
static const float kFullChromaStep = 1.22f;
static const float kBlueStep = 1.23f;
static const float kRedStep = 0.93f;
static const float kDamping = 0.1f;
// Even for PSNR, steps grow this much from knot to knot: later blocks are
// predicted from the low frequencies.
static const float kPsnrRise = 0.03f;

// A column for each method. The last two are for training: with a narrower
// search, shapes that start rare would stay rare.
HwEffort HwEffortOf(int method) {
#define AT(...) (const float[]){__VA_ARGS__}[method]
#define NEVER INFINITY
  // clang-format off
  return (HwEffort){
    //                        0     1     2     3     4     5     6     7     8
    .modes           = AT(    3,    4,    5,    5,    6,   14,   24,   16,   16),
    .mode_odds       = AT(  2.5,    3,  3.5,  3.5,    4,  5.5,    7,  5.5,  5.5),
    .finalists       = AT(    1,    1,    2,    2,    2,    3,    5,    3,    3),
    .split_odds      = AT( -0.2,  0.6,  1.0,  1.3,  1.5,  3.0,  4.6,  3.8,  3.8),
    .moving_odds     = AT(  0.8,  1.3,  1.7,  2.1,  2.5,  5.2,  6.6,  5.2,  5.2),
    .halvings        = AT(    1,    2,    2,    2,    2,    3,    4,    3,    3),
    .least_split     = AT(   35,   32,   30,   30,   24,   10,    8,   10,   10),
    .least_learned   = AT(NEVER,NEVER,NEVER,NEVER,   40,   20,    8,   25,   25),
    .learned_odds    = AT(    0,    0,    0,    0,  2.5,    4,    6,    4,    4),
    .learned_toll    = AT(    0,    0,    0,    0,    3,    1,  0.5,    0,    0),
    .turns_chroma    = AT(    0,    1,    1,    1,    1,    1,    1,    1,    1),
    .links           = AT(    1,    1,    1,    2,    2,    3,    4,    4,    4),
    .fitted_rows     = AT(    4,    3,    2,    2,    2,    1,    1,    8,    8),
    .prices_each_row = AT(    0,    0,    0,    0,    1,    1,    1,    1,    1),
    .block_toll      = AT(    0,    0,    0,    3,    3,    0,    0,    0,    3),
    .spares_decoder  = AT(    0,    0,    0,    1,    1,    0,    0,    0,    0),
  };
  // clang-format on
#undef NEVER
#undef AT
}

// Up to 90, the points give version 1.0.0's mean SSIMULACRA2 on the training
// set.
float HwLumaStep(const HwHeader* header) {
  static const struct {
    float quality, step;
  } kPoints[] = {{0, 62},  {2, 40},    {10, 28},   {25, 19.6f},
                 {50, 13}, {75, 9.4f}, {90, 4.7f}, {100, 0.5f}};
  const float quality = header->quality / 100.0f;
  int i = 1;
  while (kPoints[i].quality < quality) ++i;
  const float share = (quality - kPoints[i - 1].quality) /
                      (kPoints[i].quality - kPoints[i - 1].quality);
  const float next = header->depth > 8 && kPoints[i].quality == 100
                         ? kDeepestStep
                         : kPoints[i].step;
  return kLevel * (kPoints[i - 1].step + share * (next - kPoints[i - 1].step));
}

float HwLossyShare(const HwHeader* header) {
  return fminf((100 - header->quality / 100.0f) / kFadingQualities, 1);
}

float HwPerceptualShare(const HwHeader* header) {
  return header->tune == HW_TUNE_PSNR ? 0 : HwLossyShare(header);
}

// Enough for a wavefront to keep many cores busy on a large picture. Each costs
// a few bytes, and dilutes what the probabilities learn.
static int CountStrands(const HwFrame* frame) {
  const int by_area = frame->rows * frame->columns / kSuperblocksToAStrand;
  return HwClamp(HwMin(by_area, frame->rows / kLeastRowsToAStrand), 1,
                 kMaxStrands);
}

void HwChooseParameters(HwLossyEncoder* encoder) {
  HwFrame* frame = &encoder->frame;
  HwParameters* parameters = &frame->parameters;
  const HwHeader* header = &frame->job->header;
  const float share = HwPerceptualShare(header),
              drawn_share = HwDrawnShare(encoder), step = HwLumaStep(header);
  const int halved = frame->shifts[kChroma];
  // A drawing gains more from copying anywhere than from threads.
  const int drawn =
      HwUses(encoder, HW_TOOL_COPIES) && drawn_share > kLeastDrawnShare;
  const int filters =
                HwUses(encoder, HW_TOOL_FILTER) && step >= kLeastFilteredStep,
            is_slow = !encoder->shot && step < kCoarseStep,
            spares_decoder = is_slow && encoder->effort.spares_decoder;
  *parameters = (HwParameters){
      .strands =
          drawn || !HwUses(encoder, HW_TOOL_STRANDS) ? 1 : CountStrands(frame),
      .adaptation = drawn ? kDrawnAdaptation : kPhotoAdaptation,
      .has_matches = HwLearns(frame) && encoder->effort.learned_odds > 0 &&
                     HwUses(encoder, HW_TOOL_LEARNED_LUMA),
      .turns_chroma = HwLearns(frame) && encoder->effort.turns_chroma &&
                      HwUses(encoder, HW_TOOL_TURNED_CHROMA),
      .has_levels = share > 0 && HwUses(encoder, HW_TOOL_ADAPTIVE_STEPS),
      .is_filtered = {filters, filters && !spares_decoder},
      .spares_large = spares_decoder};
  encoder->block_toll = is_slow ? encoder->effort.block_toll : 0;
  const float chroma = halved ? kHalvedChromaStep : kFullChromaStep;
  const float scales[3] = {1, chroma * (1 + share * (kBlueStep - 1)),
                           chroma * (1 + share * (kRedStep - 1))};
  for (int p = 0; p < 3; ++p)
    parameters->steps[p] = step * scales[p] * (1 << kStepBits);
  const float knots[kGroups][kKnots] = {{0.97f, 1.28f, 1.47f, 1.45f},
                                        {0.97f, 1.28f, 1.47f, 1.56f}};
  for (int i = 0; i < kGroups * kKnots; ++i) {
    const int group = i / kKnots, k = i % kKnots;
    // Interpolation damps the errors of halved chroma's finer detail.
    const float for_psnr = 1 + frame->shifts[group] * kDamping * k +
                           HwLossyShare(header) * kPsnrRise * (k + 1);
    parameters->knots[group][k] =
        kKnotOne * (for_psnr + share * (knots[group][k] - for_psnr)) + 0.5f;
  }
}

void HwChooseShotParameters(HwLossyEncoder* encoder) {
  HwFrame* frame = &encoder->frame;
  HwParameters* parameters = &frame->parameters;
  parameters->coarsening = encoder->shot->coarsening;
  // Between two references few blocks have a residual, so levels would cost
  // more than they save.
  parameters->has_levels = HwUses(encoder, HW_TOOL_ADAPTIVE_STEPS) &&
                           HwLossyShare(&frame->job->header) > 0 &&
                           !frame->references[kFuture];
  memset(parameters->changes, 0, sizeof(parameters->changes));
}
