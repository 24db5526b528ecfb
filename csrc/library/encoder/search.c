#include "library/encoder/search.h"

#include <math.h>
#include <stdlib.h>

// Close enough to stop searching.
static const double kSizeAim = 0.99, kPsnrAim = 0.05;

// Bisects, but tries an end of the scale once near it: the target may lie
// beyond.
static int NextQuality(int low, int high) {
  if (high - low < HW_BEST_QUALITY / 8 && (low == 0 || high == HW_BEST_QUALITY))
    return high == HW_BEST_QUALITY ? high : 0;
  return (low + high) / 2;
}

// The largest file found that is no larger than `size`.
static HwStatus FitSize(const HwSubject* subject, size_t size, HwBytes* best,
                        HwEncoded* result) {
  int low = 0, high = HW_BEST_QUALITY;
  result->nearest = INFINITY;
  while (low <= high && best->size < kSizeAim * size) {
    const int quality = NextQuality(low, high);
    HwBytes file;
    const HwStatus status = subject->encode(subject->context, quality, &file);
    if (status != HW_OK) return status;
    result->nearest = fmin(result->nearest, file.size);
    if (file.size <= size) {
      low = quality + 1;
    } else {
      high = quality - 1;
    }
    const int is_best = file.size <= size && file.size > best->size;
    free(is_best ? best->data : file.data);
    if (is_best) *best = file;
  }
  result->has_room_to_spare = low > HW_BEST_QUALITY;
  return HW_OK;
}

typedef struct {
  double squares, count;
} Errors;

static void AddErrors(const HwPicture* picture, const HwPixels* rgba,
                      Errors* errors) {
  const HwPixels* pixels = &picture->pixels;
  const HwPixels* source =
      picture->unrounded.samples ? &picture->unrounded : pixels;
  for (int y = 0; y < pixels->height; ++y) {
    const void *row = HwRowOf(pixels, y), *wanted = HwRowOf(source, y),
               *found = HwRowOf(rgba, y);
    for (int x = 0; x < pixels->width; ++x) {
      if (HwHasAlpha(pixels) && !HwAlphaAt(pixels, row, x)) continue;
      for (int c = 0; c < HwColourCount(source); ++c, ++errors->count) {
        const double error = HwDeepSample(source, wanted, x, c) -
                             HwDeepSample(rgba, found, x, c);
        errors->squares += error * error;
      }
    }
  }
}

static HwStatus MeasurePsnr(const HwSubject* subject, HwBytes file,
                            double* psnr) {
  HwInfo info;
  HwStatus status = HwReadInfo(subject->decoder, file.data, file.size, &info);
  if (status != HW_OK) return status;
  const size_t stride = info.width * 4 * (info.depth / 8);
  void* samples = calloc(info.height, stride);
  if (!samples) return HW_OUT_OF_MEMORY;
  const HwPixels rgba = {samples,     stride, info.width,
                         info.height, 4,      info.depth};
  Errors errors = {0};
  HwFrames* frames;
  status = HwOpenFrames(subject->decoder, file.data, file.size, &frames);
  for (int i = 0; i < info.frames && status == HW_OK; ++i) {
    HwPicture picture;
    status = HwNextFrame(frames, info.depth, samples, stride,
                         stride * info.height, NULL);
    if (status == HW_OK) status = subject->read(subject->context, i, &picture);
    if (status == HW_OK) AddErrors(&picture, &rgba, &errors);
  }
  HwCloseFrames(frames);
  free(samples);
  if (status != HW_OK) return status;
  *psnr =
      errors.squares
          ? 10 * log10(errors.count / errors.squares * UINT16_MAX * UINT16_MAX)
          : INFINITY;
  return HW_OK;
}

// The smallest file found that has at least `psnr`.
static HwStatus ReachPsnr(const HwSubject* subject, double psnr, HwBytes* best,
                          HwEncoded* result) {
  *best = (HwBytes){NULL, SIZE_MAX};
  for (int low = 0, high = HW_BEST_QUALITY; low <= high;) {
    const int quality = NextQuality(low, high);
    HwBytes file;
    double reached = 0;
    HwStatus status = subject->encode(subject->context, quality, &file);
    if (status == HW_OK) status = MeasurePsnr(subject, file, &reached);
    result->nearest = fmax(result->nearest, reached);
    if (status != HW_OK || reached < psnr) {
      free(file.data);
      if (status != HW_OK) return status;
      low = quality + 1;
    } else {
      HwKeepSmaller(best, file);
      if (reached <= psnr + kPsnrAim) break;
      high = quality - 1;
    }
  }
  return HW_OK;
}

HwStatus HwMeetTarget(const HwSubject* subject, const HwSettings* settings,
                      HwEncoded* file) {
  HwBytes best = {0};
  HwStatus status;
  if (settings->size) {
    status = FitSize(subject, settings->size, &best, file);
  } else if (settings->psnr) {
    status = ReachPsnr(subject, settings->psnr, &best, file);
  } else {
    status = subject->encode(subject->context, lrint(100 * settings->quality),
                             &best);
  }
  if (status == HW_OK && !best.data) status = HW_UNREACHABLE;
  if (status == HW_OK) {
    file->data = best.data, file->size = best.size;
  } else {
    free(best.data);
  }
  return status;
}
