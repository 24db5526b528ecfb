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

// The smallest file found that has at least `psnr`.
static HwStatus ReachPsnr(const HwSubject* subject, double psnr, HwBytes* best,
                          HwEncoded* result) {
  *best = (HwBytes){NULL, SIZE_MAX};
  for (int low = 0, high = HW_BEST_QUALITY; low <= high;) {
    const int quality = NextQuality(low, high);
    HwBytes file;
    double reached = 0;
    HwStatus status = subject->encode(subject->context, quality, &file);
    if (status == HW_OK)
      status = subject->measure_psnr(subject->context, file, &reached);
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
