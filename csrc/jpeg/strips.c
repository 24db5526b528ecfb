#include "jpeg/strips.h"

static HwStatus StatusOf(const HwJob* job, const HwLaneCoder* coder) {
  for (int lane = 0; !coder->put && lane < kWaveLanes; ++lane) {
    if (HwIsDamaged(&coder->readers[lane])) return HW_DAMAGED;
  }
  return HwIsCancelled(job) ? HW_CANCELLED : HW_OK;
}

HwStatus HwCodeStrip(const HwJob* job, const HwJpegFrame* frame, int strip,
                     int strips, HwLaneCoder* coder) {
  const HwJpegKernels* kernels = HwGetJpegKernels(job->plain_kernels);
  // Strips meet at multiples of the lanes' number, so that few lanes idle.
  const int bands = (frame->mcu_rows + kWaveLanes - 1) / kWaveLanes;
  const int top = bands * strip / strips * kWaveLanes;
  const int bottom =
      HwMin(bands * (strip + 1) / strips * kWaveLanes, frame->mcu_rows);
  HwStatus status = HW_OK;
  for (int i = 0; i < frame->count && top < bottom && status == HW_OK; ++i) {
    HwWave* wave = HwNewWave(job->jpeg_model->networks, frame, i, top, bottom,
                             job->header.K != kNothingLearned);
    if (!wave) return HW_OUT_OF_MEMORY;
    while (wave->time < wave->duration && status == HW_OK) {
      kernels->step(wave, coder);
      status = StatusOf(job, coder);
    }
    HwFreeWave(wave);
  }
  return status;
}
