#include "jpeg/wave.h"

#include "base/memory.h"

const float kHwCosines[8][8] = {
    {1, 1, 1, 1, 1, 1, 1, 1},
    {1.387040f, 1.175876f, 0.785695f, 0.275899f, -0.275899f, -0.785695f,
     -1.175876f, -1.387040f},
    {1.306563f, 0.541196f, -0.541196f, -1.306563f, -1.306563f, -0.541196f,
     0.541196f, 1.306563f},
    {1.175876f, -0.275899f, -1.387040f, -0.785695f, 0.785695f, 1.387040f,
     0.275899f, -1.175876f},
    {1, -1, -1, 1, 1, -1, -1, 1},
    {0.785695f, -1.387040f, 0.275899f, 1.175876f, -1.175876f, -0.275899f,
     1.387040f, -0.785695f},
    {0.541196f, -1.306563f, 1.306563f, -0.541196f, -0.541196f, 1.306563f,
     -1.306563f, 0.541196f},
    {0.275899f, -0.785695f, 1.175876f, -1.387040f, 1.387040f, -1.175876f,
     0.785695f, -0.275899f},
};

static HwGuide GuideOf(const HwComponent* own, const HwComponent* other) {
  const int across = other->across / own->across,
            down = other->down / own->down;
  const int fits = across * own->across == other->across &&
                   down * own->down == other->down && HwMax(across, down) <= 2;
  return fits ? (HwGuide){other, across, down} : (HwGuide){0};
}

HwWave* HwNewWave(const HwJpegNetwork networks[kJpegKinds],
                  const HwJpegFrame* frame, int component, int top, int bottom,
                  int learns) {
  HwWave* wave = HwAllocateAligned(sizeof(*wave));
  if (!wave) return NULL;
  memset(wave, 0, sizeof(*wave));
  const HwComponent* own = wave->component = &frame->components[component];
  wave->guide_count = HwMin(component, kGuides);
  wave->network = &networks[wave->guide_count];
  for (int i = 0; i < wave->guide_count; ++i)
    wave->guides[i] = GuideOf(own, &frame->components[i ? component - 1 : 0]);
  wave->learns = learns;
  wave->top = top * own->down;
  wave->bottom = bottom * own->down;
  // An empty column parts the end of a row from the start of the next.
  wave->period = HwMax(own->columns + 1, 2 * kWaveLanes);
  const int last = wave->bottom - wave->top - 1;
  wave->duration =
      last / kWaveLanes * wave->period + last % kWaveLanes * 2 + own->columns;
  for (int lane = 0; lane < kWaveLanes; ++lane) {
    wave->columns[lane] = -2 * lane;
    wave->rows[lane] = wave->top + lane;
  }
  memcpy(wave->outputs, wave->network->outputs, sizeof(wave->outputs));
  wave->delayed = calloc(wave->period, sizeof(*wave->delayed));
  if (wave->delayed) return wave;
  HwFreeAligned(wave);
  return NULL;
}

void HwFreeWave(HwWave* wave) {
  if (wave) free(wave->delayed);
  HwFreeAligned(wave);
}
