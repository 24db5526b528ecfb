// Finds how the length of JPEG coefficients changes with each trained weight.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_RESEARCH_JPEG_LESSONS_H_
#define HYBRIDWEBP_RESEARCH_JPEG_LESSONS_H_

#include "jpeg/network.h"
#include "jpeg/parts/parts.h"

// One component of a picture, which is coded a little at a time while the
// networks change. They and the frame must outlive it.
typedef struct HwLesson HwLesson;

HwLesson* HwNewLesson(const HwJpegNetwork* networks, const HwJpegFrame* frame,
                      int component, int learns);
void HwFreeLesson(HwLesson* lesson);

// Codes eight blocks, and adds their length to `bits`, and its slope along each
// weight of the networks to `slopes`. Returns how many such steps are left.
int HwTeach(HwLesson* lesson, double* bits, float* slopes);

#endif  // HYBRIDWEBP_RESEARCH_JPEG_LESSONS_H_
