#include "lossy/encoder/outlook.h"

#include <math.h>

#include "base/threads.h"
#include "lossy/encoder/encoder.h"
#include "lossy/encoder/seeker.h"

enum { kSquare = kProspectSide * kProspectSide };

// In steps: a square that misses its references by this keeps half their error.
static const float kHalvingMiss = 0.5f;
// The same, against its own detail, which is what coding it anew would take.
static const float kHalvingDetail = 3.0f;
// What is expected to last of a square, through each later group of frames.
static const float kLasting = 0.6f;
// This one gets the steps of a still, so that a quality means much the same.
static const float kUsualImportance = 2.5f;
// In milliseconds. A frame that stays so long is looked at like a still.
static const float kSlideDuration = 200;

typedef struct {
  const HwFrame* frame;
  const HwShot* shot;
} Seeking;

static const HwShot* ReferenceOf(const HwShot* shot, int side) {
  return side == kPast ? shot - shot->distances[kPast]
                       : shot + shot->distances[kFuture];
}

// A nearer picture's vectors to the same reference lead the way.
static HwPair Seek(const HwFrame* frame, const HwShot* shot, int side,
                   HwArea area, HwPlane target) {
  const HwProspect* own = HwProspectAt(frame, shot, area.x, area.y);
  const HwShot* reference = ReferenceOf(shot, side);
  HwSeeker seeker = {frame,
                     area,
                     target,
                     reference->source.planes[0],
                     .miss_price = 2 / HwLumaStep(&frame->job->header),
                     .cost = INFINITY};
  if (area.x) seeker.expected = own[-1].motion.vectors[side];
  HwConsider(&seeker, (HwPair){{0, 0}});
  HwConsider(&seeker, seeker.expected);
  for (const HwShot* near = shot;
       (near += side == kPast ? -1 : 1) != reference;) {
    if (ReferenceOf(near, side) != reference) continue;
    const int16_t* parts =
        HwProspectAt(frame, near, area.x, area.y)->motion.vectors[side].parts;
    HwConsider(
        &seeker,
        HwVector(parts[0] * shot->distances[side] / near->distances[side],
                 parts[1] * shot->distances[side] / near->distances[side]));
  }
  HwDescend(&seeker, 8 * kWholeSample, kWholeSample / 4);
  return seeker.best;
}

static int IsUnchanged(const HwFrame* frame, const HwShot* shot, int side,
                       int x, int y) {
  // What alpha hid was coded carelessly.
  for (int i = 0; i < 4; ++i) {
    const int left = x + i % 2 * 8, top = y + i / 2 * 8;
    if (HwIsHidden(frame, &ReferenceOf(shot, side)->source, left, top) >
        HwIsHidden(frame, &shot->source, left, top))
      return 0;
  }
  for (int p = 0; p < 2 * frame->groups - 1; ++p) {
    const int shift = frame->shifts[p > 0];
    HwPlane planes[2] = {shot->source.planes[p],
                         ReferenceOf(shot, side)->source.planes[p]};
    for (int i = 0; i < 2; ++i)
      planes[i].samples = HwSampleAt(planes[i], x >> shift, y >> shift);
    if (frame->kernels->differ(planes[0], planes[1], kProspectSide >> shift,
                               kProspectSide >> shift))
      return 0;
  }
  return 1;
}

static void SeekSquare(const HwFrame* frame, const HwShot* shot, int x, int y) {
  const HwBlockKernels* kernels = frame->kernels;
  const HwArea area = {x, y, kProspectSide, kProspectSide, kLuma, kNoHalf};
  const HwPlane luma = shot->source.planes[0],
                target = {HwSampleAt(luma, x, y), luma.stride};
  HwProspect prospect = {.importance = 1, .is_unchanged = 1};
  HW_ALIGNED int16_t found[kSides][kProspectSide * kSide];
  int least = INT32_MAX;
  for (int sides = kFromPast;
       sides <= (shot->distances[kFuture] ? kFromBoth : kFromPast); ++sides) {
    const int side = sides == kFromFuture;
    if (sides == kFromBoth) {
      kernels->average(found[kFuture], kProspectSide, kProspectSide,
                       found[kPast]);
    } else {
      const HwPlane from = ReferenceOf(shot, side)->source.planes[0];
      if (!IsUnchanged(frame, shot, side, x, y)) {
        prospect.motion.vectors[side] = Seek(frame, shot, side, area, target);
        prospect.is_unchanged = 0;
      }
      HwFetch(frame, from, &area, prospect.motion.vectors[side], found[side]);
    }
    const int miss = kernels->differ(target, (HwPlane){found[side], kSide},
                                     kProspectSide, kProspectSide);
    if (miss <= least) least = miss, prospect.motion.sides = sides;
  }
  const float miss =
      least / (kSquare * kHalvingMiss * HwLumaStep(&frame->job->header));
  const float detail = kernels->differ(
      target, (HwPlane){HwSampleAt(luma, x + 1, y + 1), luma.stride},
      kProspectSide, kProspectSide);
  const float fresh = least / (kHalvingDetail * detail + kSquare);
  prospect.inherited = 1 / (1 + miss * miss + fresh * fresh);
  // What has only just come to rest gets one chance of finer steps.
  prospect.is_frozen =
      prospect.is_unchanged &&
      (shot->distances[kFuture] ||
       HwProspectAt(frame, ReferenceOf(shot, kPast), x, y)->is_unchanged);
  *HwProspectAt(frame, shot, x, y) = prospect;
}

static void SeekRow(void* context, int row, int worker) {
  (void)worker;
  const Seeking* seeking = context;
  if (HwIsCancelled(seeking->frame->job)) return;
  for (int x = 0; x < kSide * seeking->frame->columns; x += kProspectSide)
    SeekSquare(seeking->frame, seeking->shot, x, row * kProspectSide);
}

// Shares an amount among the squares that one at `x`, `y` overlaps.
static void Bequeath(const HwFrame* frame, const HwShot* shot, int x, int y,
                     float amount) {
  x = HwClamp(x, 0, kSide * frame->columns - kProspectSide);
  y = HwClamp(y, 0, kSide * frame->rows - kProspectSide);
  for (int i = 0; i < 4; ++i) {
    const int width =
                  i & 1 ? x % kProspectSide : kProspectSide - x % kProspectSide,
              height =
                  i & 2 ? y % kProspectSide : kProspectSide - y % kProspectSide;
    if (!width || !height) continue;
    HwProspectAt(frame, shot, x + i % 2 * kProspectSide,
                 y + i / 2 * kProspectSide)
        ->importance += amount * (width * height) / kSquare;
  }
}

static void PassImportanceOn(const HwFrame* frame, const HwShot* shot) {
  for (int y = 0; y < kSide * frame->rows; y += kProspectSide) {
    for (int x = 0; x < kSide * frame->columns; x += kProspectSide) {
      const HwProspect* prospect = HwProspectAt(frame, shot, x, y);
      const HwMotion* motion = &prospect->motion;
      const float amount = prospect->importance * prospect->inherited /
                           (1 + (motion->sides == kFromBoth));
      for (int side = 0; side < kSides; ++side) {
        if (!(motion->sides >> side & 1)) continue;
        Bequeath(frame, ReferenceOf(shot, side),
                 x + motion->vectors[side].parts[0] / kWholeSample,
                 y + motion->vectors[side].parts[1] / kWholeSample, amount);
      }
    }
  }
}

// Frames that are not in sight yet are taken to be like those that are.
static void ExpectMore(const HwFrame* frame, const HwShot* last) {
  for (size_t i = 0; i < HwProspectCount(frame); ++i) {
    HwProspect* prospect = last->prospects + i;
    prospect->importance =
        (2 * prospect->importance - 1) / (1 - kLasting * prospect->inherited);
  }
}

// Of two, by straight lines between whole powers: the inverse of HwRoughLog,
// and unlike exp2f the same everywhere.
static float Power(float exponent) {
  return ldexpf(1 + exponent - floorf(exponent), floorf(exponent));
}

// The picture's steps follow the mean importance, and weights say the rest.
static void Weigh(const HwFrame* frame, HwShot* shot) {
  const size_t count = HwProspectCount(frame);
  const float power = HwLossyShare(&frame->job->header);
  const float least = fminf(shot->duration / kSlideDuration, 1);
  double sum = 0;
  for (size_t i = 0; i < count; ++i) {
    HwProspect* prospect = shot->prospects + i;
    const float weight = fmaxf(prospect->importance / kUsualImportance, least);
    sum += prospect->weight = power * HwRoughLog(weight) / 32;
  }
  shot->coarsening = HwClamp(lrint(-2 * sum / count), kLeastCoarsening,
                             kLeastCoarsening + (1 << kCoarseningBits) - 1);
  for (size_t i = 0; i < count; ++i)
    shot->prospects[i].weight =
        Power(shot->prospects[i].weight + shot->coarsening / 2.0f);
}

void HwLookAhead(const HwFrame* frame, HwShot* shots, const int* order,
                 int count, int is_opening, int has_more) {
  for (size_t i = 0; is_opening && i < HwProspectCount(frame); ++i)
    shots->prospects[i] = (HwProspect){.is_unchanged = 1, .importance = 1};
  for (int i = count - 1; i >= 0; --i) {
    HwRunTasks(frame->job, frame->rows * (kSide / kProspectSide), SeekRow,
               &(Seeking){frame, shots + order[i]});
    if (HwIsCancelled(frame->job)) return;
  }
  for (int i = count - 1; i >= 0; --i) {
    if (i == 0 && has_more) ExpectMore(frame, shots + count);
    PassImportanceOn(frame, shots + order[i]);
    Weigh(frame, shots + order[i]);
  }
  if (is_opening) Weigh(frame, shots);
}
