#include "base/encoder/input.h"

#include "base/pages.h"

HwStatus HwHoldInput(HwInput* input) {
  HwPixels* pixels = &input->pixels;
  if (pixels->samples) return HW_OK;
  void* samples = HwMapPages(pixels->stride * pixels->height);
  if (!samples) return HW_OUT_OF_MEMORY;
  pixels->samples = samples;
  if (input->read(input->state, samples)) return HW_OK;
  HwDropInput(input);
  return HW_CANCELLED;
}

void HwDropInput(HwInput* input) {
  if (!input->read) return;
  HwUnmapPages(input->pixels.samples);
  input->pixels.samples = NULL;
}
