#include "lossless/encoder/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/threads.h"
#include "lossless/encoder/novelty.h"

enum { kColourSlotBits = 10 };

// With so few colours WebP packs several pixels into a symbol, and decodes
// many times faster than the others. In a small picture, all but thorough
// methods favour it.
enum { kPackedColours = 16, kThoroughMethod = 5 };

enum { kPatchWidth = 64, kPatchHeight = 16 };
// WebP must pack the same pixels into a symbol as it would in the picture.
enum { kMostPackedPixels = 8 };
enum { kSampledOneIn = 16, kFewestPatches = 8 };
enum { kMostPatches = 127 };  // They make one tile, which needs one thread.

// How a whole picture may differ from its sample. libwebp's code tables count
// for less, and repeats may save it and the patterns more than their share.
static const float kTableBytes = 300, kRepeatWorth = 1.5f;
// With more, a program has made the photo, and may have mirrored much else.
static const float kMostRepeatsInPhoto = 0.04f;
// Graphs may lose so much to WebP on a wild pixel, of which photos have few.
// Those at a photo's own edges cost them nothing.
static const float kWildBytes = 4, kWildInPhoto = 0.001f;
// A greater share of them is noise, and no lettering.
static const float kMostWildInDrawing = 0.03f;
// Letters that repeat leave few pixels new. With more of both, it is a texture.
static const float kTextureRepeats = 0.33f, kNewInTexture = 0.1f;
// Crisp pixels among grain are a drawn part, which the sample may have missed.
static const float kCrispBytes = 2.5f, kCrispInPhoto = 0.01f;
// A coder may win unless it was so much larger than another, on the sample.
static const float kMargin = 1.05f, kWideMargin = 1.1f, kDrawingMargin = 1.15f;
// Differences so far behind patterns are no sign of a computed picture.
// Patterns need the same lead where copies put WebP ahead of graphs.
static const float kFarMargin = 1.25f;
// With more bytes to a pixel, a picture is dense. Patterns then take four times
// as long as graphs, and must promise far less on a photo.
static const float kDenseBytes = 0.35f, kSlowMargin = 0.75f;
// A dense picture may gain more than its sample: from WebP's groups of codes,
// and in differences, which the seams between patches hurt.
static const float kDenseMargin = 1.2f;
// A payload so many times larger than its sample promised shows that the sample
// missed what matters. A dense photo takes about 0.9 of its promise.
static const float kMostSurprise = 3, kMostDenseSurprise = 1.2f;
// Graphs take more than this share of their promise on a drawing.
static const float kLeastByGraphs = 0.5f;
// Charts and screenshots take about a byte for each new pixel. A sparse picture
// that takes much more has an order which its coder does not see.
static const float kMostPerNewPixel = 1.5f;
// With such a share of repeats WebP's copies may win, so the picture is allowed
// less. A large one takes longer to try, and needs more of them.
static const float kWallpaperRepeats = 0.5f, kLargeWallpaperRepeats = 0.8f;
static const float kMostPerWallpaperPixel = 0.9f;
// Patterns need more pixels to find a match in grey, where copies win sooner.
static const float kGreyWallpaperRepeats = 0.33f;

int HwCountColours(const HwPixels* pixels, int limit) {
  // The first pixel's colour marks an empty slot.
  const uint32_t first = HwArgbAt(pixels->samples, 0, pixels->channels);
  uint32_t slots[1 << kColourSlotBits] = {0}, previous = 0;
  int count = 1;
  for (int y = 0; y < pixels->height; ++y) {
    const uint8_t* row = HwRowOf(pixels, y);
    for (int x = 0; x < pixels->width; ++x) {
      const uint32_t colour = HwArgbAt(row, x, pixels->channels) ^ first;
      if (!colour || colour == previous) continue;
      previous = colour;
      int slot = HwScramble(colour) >> (64 - kColourSlotBits);
      while (slots[slot] && slots[slot] != colour) {
        slot = (slot + 1) % (1 << kColourSlotBits);
      }
      if (!slots[slot] && ++count > limit) return count;
      slots[slot] = colour;
    }
  }
  return count;
}

// Stacks patches from all over the picture. The caller frees the samples.
static HwPixels Sample(const HwPixels* pixels) {
  const int patches =
      HwClamp(HwAreaOf(pixels) / (kPatchWidth * kPatchHeight * kSampledOneIn),
              kFewestPatches, kMostPatches);
  HwPixels sample = *pixels;
  sample.width = kPatchWidth;
  sample.height = patches * kPatchHeight;
  sample.stride = kPatchWidth * pixels->channels;
  uint8_t* next = malloc(sample.stride * sample.height);
  sample.samples = next;
  for (int i = 0; next && i < patches; ++i) {
    // Steps of the golden ratio spread them evenly from side to side.
    const int spot =
        (HwScramble(i + 1) >> 32) * (pixels->width - kPatchWidth) >> 32;
    const int x = spot - spot % kMostPackedPixels;
    const int top =
        (pixels->height - kPatchHeight) * (2 * i + 1) / (2 * patches);
    for (int y = top; y < top + kPatchHeight; ++y, next += sample.stride) {
      memcpy(next, (const uint8_t*)HwRowOf(pixels, y) + x * pixels->channels,
             sample.stride);
    }
  }
  return sample;
}

typedef struct {
  const HwJob* job;
  const HwPixels* pixels;
  HwPixels sample;
  float sizes[kWays];
  HwNovelty novelty;
} Survey;

static HwStatus TryOnSample(Survey* survey, HwWay way, HwWebpPace pace) {
  if (!HwMayGo(way, survey->job)) return HW_OK;
  HwBytes payload = {0};
  const HwStatus status =
      HwEncodeBy(&(HwAttempt){way, .pace = pace}, survey->job,
                 &(HwInput){.pixels = survey->sample}, &payload);
  survey->sizes[way] = payload.size;
  free(payload.data);
  return status;
}

// What every picture needs. The other ways wait for these.
enum { kNoveltyProbe, kWebpProbe, kGraphsProbe, kProbes };

static HwStatus Probe(void* context, int probe) {
  Survey* survey = context;
  if (probe == kNoveltyProbe)
    return HwMeasureNovelty(survey->job, survey->pixels, &survey->novelty);
  return TryOnSample(survey, probe == kWebpProbe ? kByWebp : kByGraphs,
                     kForAnEstimate);
}

static float PerPixel(const Survey* survey, HwWay one, HwWay other) {
  return fminf(survey->sizes[one], survey->sizes[other]) /
         HwAreaOf(&survey->sample);
}

static int IsDense(const Survey* survey) {
  return PerPixel(survey, kByPatterns, kByWebp) > kDenseBytes;
}

static int IsGrainy(const Survey* survey) {
  return PerPixel(survey, kByGraphs, kByWebp) > kDenseBytes;
}

// The least that a drawn way may come to on the picture, in its sample's terms.
static float Hope(const Survey* survey, HwWay way) {
  const float size = survey->sizes[way];
  if (isinf(size)) return size;
  const float unrepeated = 1 - kRepeatWorth * survey->novelty.repeats;
  if (way != kByWebp) return size * unrepeated;
  const float wild = fmaxf(survey->novelty.wild - kWildInPhoto, 0);
  const float crisp =
      IsGrainy(survey) ? fmaxf(survey->novelty.crisp - kCrispInPhoto, 0) : 0;
  return fmaxf(size - kTableBytes, 0) * unrepeated -
         (kWildBytes * wild + kCrispBytes * crisp) * HwAreaOf(&survey->sample);
}

static int IsCalm(const Survey* survey) {
  const HwNovelty* novelty = &survey->novelty;
  const int is_texture =
      novelty->repeats > kTextureRepeats &&
      novelty->new_pixels > kNewInTexture * HwAreaOf(survey->pixels);
  return !IsDense(survey) && novelty->wild < kMostWildInDrawing && !is_texture;
}

// Graphs beat WebP on a photo, and patterns on a drawing. Any way may win on
// other pictures, most of which are computed.
typedef enum { kPhoto, kDrawing, kOther } Kind;

static Kind KindOf(const Survey* survey) {
  const float webp = survey->sizes[kByWebp], graphs = survey->sizes[kByGraphs];
  const float patterns = survey->sizes[kByPatterns];
  const float rivals = fminf(kWideMargin * graphs, kFarMargin * patterns);
  if (survey->sizes[kByDifferences] < fminf(webp, rivals)) return kOther;
  // Where patterns find nothing that graphs miss, any lead over WebP will do.
  if (Hope(survey, kByWebp) >= (patterns > graphs ? 1 : kMargin) * graphs)
    return kPhoto;
  const float lead = webp < graphs ? kFarMargin : kDrawingMargin;
  const int patterns_lead = lead * patterns <= webp &&
                            patterns <= webp - kTableBytes &&
                            patterns <= kWideMargin * graphs;
  return patterns_lead && IsCalm(survey) ? kDrawing : kOther;
}

// They suit computed pictures, as other coders of drawings do.
static int MayNeedDifferences(const Survey* survey) {
  const float drawn = HwMayGo(kByWebp, survey->job)
                          ? survey->sizes[kByWebp] - kTableBytes
                          : survey->sizes[kByPatterns];
  return drawn < kWideMargin * survey->sizes[kByGraphs] ||
         KindOf(survey) == kOther;
}

static int IsThorough(const HwJob* job) {
  return job->header.method >= kThoroughMethod;
}

// On a small photo, the patterns' sample would take more time and memory than
// the graphs need for all of it.
static int IsPlainlyPhoto(const Survey* survey) {
  return HwMayGo(kByWebp, survey->job) && !IsThorough(survey->job) &&
         IsGrainy(survey) &&
         Hope(survey, kByWebp) >= kWideMargin * survey->sizes[kByGraphs] &&
         2 * survey->novelty.new_pixels > HwAreaOf(survey->pixels);
}

static int WaysForDensePhoto(const Survey* survey) {
  if (survey->novelty.repeats > kMostRepeatsInPhoto)
    return 1 << kByWebp | 1 << kByPatterns;
  const float margin = IsThorough(survey->job) ? kWideMargin : kSlowMargin;
  return Hope(survey, kByPatterns) < margin * survey->sizes[kByGraphs]
             ? 1 << kByPatterns
             : 1 << kByGraphs;
}

// A bit for each way that suits the kind of picture.
static int WaysForKind(const Survey* survey, float least) {
  const Kind kind = KindOf(survey);
  // Drawn ways are then quick, and a sample may miss most of the detail.
  if (!IsDense(survey)) return kind == kOther ? kDrawnWays : 1 << kByPatterns;
  if (kind == kPhoto) return WaysForDensePhoto(survey);
  const float bar = fminf(kDenseMargin * least, survey->sizes[kByWebp]);
  return 1 << kByWebp | (Hope(survey, kByPatterns) <= bar) << kByPatterns |
         (Hope(survey, kByDifferences) <= bar) << kByDifferences;
}

static int IsWallpaper(const Survey* survey) {
  const float repeats = survey->novelty.repeats;
  const float least =
      HwIsSmall(survey->pixels) ? kWallpaperRepeats : kLargeWallpaperRepeats;
  if (repeats > least) return 1;
  return repeats > kGreyWallpaperRepeats && HwMayGo(kByWebp, survey->job) &&
         HwHasOnlyGreys(survey->pixels);
}

static float MostBytes(const Survey* survey) {
  const float promised =
      PerPixel(survey, kByPatterns, kByGraphs) * HwAreaOf(survey->pixels);
  if (IsDense(survey)) return kMostDenseSurprise * promised;
  const float most =
      IsWallpaper(survey) ? kMostPerWallpaperPixel : kMostPerNewPixel;
  return fminf(kMostSurprise * promised, most * survey->novelty.new_pixels);
}

static float LeastByGraphs(const Survey* survey) {
  if (KindOf(survey) != kDrawing) return 0;
  return kLeastByGraphs * PerPixel(survey, kByGraphs, kByGraphs) *
         HwAreaOf(survey->pixels);
}

static float LeastOf(const Survey* survey, int ways) {
  float least = INFINITY;
  for (HwWay way = 0; way < kWays; ++way) {
    if (ways >> way & 1) least = fminf(least, survey->sizes[way]);
  }
  return least;
}

static HwPlan PlanOf(const Survey* survey) {
  const float least = LeastOf(survey, kEveryWay);
  const float graphs = survey->sizes[kByGraphs];
  const int tries_graphs =
      graphs == least ||
      graphs < kMargin * least * (1 - survey->novelty.repeats);
  return (HwPlan){
      .ways = WaysForKind(survey, least) | tries_graphs << kByGraphs,
      .first = IsDense(survey) ? kByWebp : kByPatterns,
      .most_bytes = MostBytes(survey),
      .least_by_graphs = LeastByGraphs(survey)};
}

// WebP's estimate can be far too large. Where that might hide a win, the
// sample is coded in earnest.
static HwStatus ReconsiderWebp(Survey* survey, HwPlan* plan) {
  const float rival = LeastOf(survey, plan->ways);
  // Where patterns match graphs, it may only look like a photo.
  const float margin =
      survey->sizes[kByPatterns] < kMargin * rival ? kWideMargin : kMargin;
  const int is_near = IsDense(survey)
                          ? Hope(survey, kByWebp) < margin * rival
                          : survey->sizes[kByWebp] < kFarMargin * rival;
  if (plan->ways >> kByWebp & 1 || !is_near) return HW_OK;
  const HwStatus status = TryOnSample(survey, kByWebp, kThoroughly);
  plan->ways |= (survey->sizes[kByWebp] < margin * rival) << kByWebp;
  return status;
}

HwStatus HwSurveyPixels(const HwJob* job, const HwPixels* pixels,
                        HwPlan* plan) {
  if (!IsThorough(job) && HwMayGo(kByWebp, job) && HwIsSmall(pixels) &&
      HwCountColours(pixels, kPackedColours) <= kPackedColours) {
    *plan = (HwPlan){1 << kByWebp | 1 << kByPatterns, .most_bytes = INFINITY,
                     .pace = kQuickly};
    return HW_OK;
  }
  *plan = (HwPlan){.ways = kEveryWay};
  if (pixels->width < 2 * kPatchWidth || pixels->height < 8 * kPatchHeight) {
    return HW_OK;
  }
  Survey survey = {.job = job, .pixels = pixels, .sample = Sample(pixels)};
  if (!survey.sample.samples) return HW_OUT_OF_MEMORY;
  for (HwWay way = 0; way < kWays; ++way) survey.sizes[way] = INFINITY;
  HwStatus status = HwTryTasks(job, kProbes, Probe, &survey);
  if (status == HW_OK && !IsPlainlyPhoto(&survey))
    status = TryOnSample(&survey, kByPatterns, kForAnEstimate);
  if (status == HW_OK && MayNeedDifferences(&survey))
    status = TryOnSample(&survey, kByDifferences, kForAnEstimate);
  *plan = PlanOf(&survey);
  if (status == HW_OK) status = ReconsiderWebp(&survey, plan);
  free((void*)survey.sample.samples);
  return status;
}
