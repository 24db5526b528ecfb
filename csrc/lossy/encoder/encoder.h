// The encoder's state. Prices are in bits, and so are errors, by their slope.

#ifndef HYBRIDWEBP_LOSSY_ENCODER_ENCODER_H_
#define HYBRIDWEBP_LOSSY_ENCODER_ENCODER_H_

#include "lossy/encoder/encode.h"
#include "lossy/encoder/kernels.h"
#include "lossy/encoder/outlook.h"
#include "lossy/syntax.h"

enum { kMaxCopies = 3 };
enum { kTreeDepth = 7 };  // Halvings of the area from 32x32 to 4x4, and one.
// A node of the plan, and its values, for every cell; and that for each of the
// alternatives that a search keeps at once.
enum { kPlanShorts = 64 * 1024 };

// What an error of one step, squared, is worth.
static const float kHwBitsPerError = 3.0f;

// What one value of `method` tries. Odds are against the adviser's favourite.
typedef struct {
  int modes;            // The most trained modes.
  float mode_odds;      // In bits.
  int finalists;        // The most candidates that are really quantised.
  float split_odds;     // In bits.
  float moving_odds;    // The same in a moving picture, which has no adviser.
  int halvings;         // The most in a row.
  float least_split;    // A block that costs fewer bits stays whole.
  float least_learned;  // One that costs fewer does not try the learned mode.
  float learned_odds;   // In bits.
  float learned_toll;   // Bits that the learned mode must save, for its time.
  int turns_chroma;
  int links;        // How many have their modes searched.
  int fitted_rows;  // The filter is fitted to one row of superblocks in so
                    // many.
  int prices_each_row;
  float block_toll;    // Bits that each further part of a split must save.
  int spares_decoder;  // Filters less, for its time.
} HwEffort;

// Where blocks of the source have been seen before, by hash.
typedef struct {
  uint32_t* places[2];  // For 4x4 and 8x8 blocks, or NULL.
  int bits;
} HwCopyIndex;

// What all threads share.
typedef struct {
  HwEstimator estimators[kGroups];
  HwLevelChoice choices[kChoiceSizes][2];  // By size and parity.
  HwFrame frame;
  const HwLossySettings* settings;
  const HwPixels* pixels;
  const HwSearchKernels* kernels;
  HwSource source;
  const HwShot* shot;  // In a clip.
  HwTrainingLog* log;  // Or NULL.
  HwEffort effort;
  float block_toll;  // Bits that each further block must save.
  float bit_prices[1 << (kShareBits - kPriceShift)][2];
  HwCopyIndex
      copies;  // Only with one strand, so that no two threads meet in it.
  struct HwSearch* searches;  // For each thread.
} HwLossyEncoder;

// A node of a block tree as it will be written. Each plane's values follow a
// whole block's, with a 0 after them.
typedef struct {
  HwBlock block;
  int16_t logits[kOutputs];  // So that writing need not ask the network again.
  uint8_t split, level;
  int16_t shorts;  // From this node to the next.
} HwNode;

// A way to predict the block, which several graphs may share.
typedef struct {
  HwBase bases[2];
  HwSpectrum spectra[2];
  HwLink link;
} HwStart;

// The best way found to code a block whole.
typedef struct {
  HwBase bases[2];
  HwBasis hybrid;
  HwBlock block;
  int16_t values[2][kArea + 2];
} HwChoice;

// All that coding a block changes, so that a rival may be tried in its place.
typedef struct {
  int16_t samples[2][kArea];
  HwCell cells[kArea / 16];
  HwPair vectors[8][8];
  HwRecent recent;
  HwMotion motions[kArea / 16];
} HwSnapshot;

// One thread's state.
typedef struct HwSearch {
  HwCoder coder;
  HwLossyEncoder* encoder;
  HwWalk walk;
  HwBandPrices (*prices)[kBands];  // The strand's, by set.

  // The current superblock.
  HwSlopeSums slopes;     // Of the current group.
  float weights[4][4];    // How much an error matters, in each 8x8 square.
  float prospects[4][4];  // What a clip's later pictures multiply that by.
  float frozen[4][4];     // 1 or 0.
  HwPair found[kTreeDepth][kSides];  // The last vectors, by the block's area.
  int16_t* plan_end;
  int16_t plan[kPlanShorts];

  // These are too large for a caller's stack.
  struct {
    HwChoice choice;
    HwSnapshot snapshot;
  } nodes[kTreeDepth];  // Of the path to the current one, by their area.
  HwStart start;        // Of the candidates that are being tried.
  HwBasis hybrid;       // Of the chroma that is being judged.
  HwBase linked;        // Its V, once U is known.
  HwSpectrum linked_spectrum;
} HwSearch;

// ---- encoder.c

// Returns NULL if there is no memory.
HwLossyEncoder* HwNewLossyEncoder(const HwJob* job,
                                  const HwLossySettings* settings, int is_clip);
void HwFreeLossyEncoder(HwLossyEncoder* encoder);
// Once the pixels and the source are set, and in a clip the shot and the
// references.
HwStatus HwEncodePicture(HwLossyEncoder* encoder, HwBytes* out);

// ---- quality.c

HwEffort HwEffortOf(int method);
float HwLumaStep(const HwHeader* header);
// 1, or less near the highest quality, where all errors must be equally small.
float HwLossyShare(const HwHeader* header);
// How far steps follow the eye: that, or 0 for PSNR.
float HwPerceptualShare(const HwHeader* header);
void HwChooseParameters(HwLossyEncoder* encoder);
// Those that each picture of a clip has for itself.
void HwChooseShotParameters(HwLossyEncoder* encoder);

// ---- masking.c

void HwWeighSuperblock(HwSearch* search);
// The level for an area of luma, given the level that costs least to say.
int HwChooseLevel(HwSearch* search, const HwArea* area, int expected);
// How much of an area must stay as it is in the references.
float HwFrozenShare(const HwSearch* search, const HwArea* area);
float HwSlopeOf(const HwSearch* search, const HwSite* site, int plane);

// ---- prices.c

void HwPreparePrices(HwLossyEncoder* encoder);
void HwRefreshLevelPrices(HwSearch* search);

// ---- adviser.c

// Sets the site's hints, and the first logits of what is likely to be best for
// it.
void HwAdvise(const HwSearch* search, HwSite* site, HwInference* advice);
// The bits of each leaf of a tree of nodes, at prices[count + leaf].
void HwPriceTree(const HwLossyEncoder* encoder, const int16_t* logits,
                 int count, float* prices);
void HwPriceSplits(const HwLossyEncoder* encoder, const HwSite* site,
                   const int16_t* advice, float prices[kSplits]);

// ---- modes.c

// Returns the choice's cost, or `budget` if nothing is cheaper. It may leave
// anything in the block's samples.
float HwChooseMode(HwSearch* search, HwSite* site, HwInference* advice,
                   float budget, HwChoice* choice);

// ---- moving.c

// Like HwChooseMode, in a moving picture.
float HwChooseMotion(HwSearch* search, HwSite* site, HwChoice* choice);

// ---- search.c

// Leaves the group's tree in the plan, and reconstructed in the frame.
void HwSearchGroup(HwSearch* search, int group);

// ---- write.c

void HwWriteGroup(HwSearch* search, int group);

// ---- drawings.c

int HwLooksDrawn(const HwSource* source, int x, int y);
// The share of superblocks that look drawn, and are not plain.
float HwDrawnShare(const HwLossyEncoder* encoder);
// The commonest samples of a block, and how many have them.
int HwCommonestColour(const HwSource* source, const HwArea* area,
                      HwPair* colour);

// ---- copies.c

HwStatus HwOpenCopyIndex(HwLossyEncoder* encoder);
// Adds the squares that end in the current superblock.
void HwIndexCopies(HwSearch* search);
// Returns the number of distinct, usable vectors that it wrote.
int HwFindCopies(const HwSearch* search, const HwArea* area,
                 HwPair vectors[kMaxCopies]);

// ---- fitting.c

HwStatus HwFitOutput(HwLossyEncoder* encoder);

// ---- grain.c

// Once the filter is fitted.
HwStatus HwMeasureGrain(HwLossyEncoder* encoder);

// ---- log.c

void HwLogSite(HwSearch* search, HwSite* site, const HwNode* node);
void HwLogValue(void* log, const HwScan* scan, int band, int odd, int mean,
                int nearby, int level, int is_last);
HwStatus HwLogPlanes(const HwLossyEncoder* encoder);

// Returns the price of what has been coded with kPrice since the last call.
HW_INLINE float HwTakePrice(HwSearch* search) {
  const float price = search->coder.price;
  search->coder.price = 0;
  return price;
}

// The bits of a 0 and of a 1.
HW_INLINE const float* HwPricesOf(const HwLossyEncoder* encoder, int logit) {
  return encoder
      ->bit_prices[HwSquash(encoder->frame.model, logit) >> kPriceShift];
}

HW_INLINE int HwUses(const HwLossyEncoder* encoder, int tool) {
  return !(encoder->settings->disabled_tools & tool);
}

HW_INLINE int16_t* HwValuesOf(const HwNode* node, int plane) {
  return (int16_t*)(node + 1) + (plane ? node->block.counts[0] + 1 : 0);
}

#endif  // HYBRIDWEBP_LOSSY_ENCODER_ENCODER_H_
