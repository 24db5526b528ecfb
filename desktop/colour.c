// gdk-pixbuf knows no colour tags. HDR gets the curve of picture/colour/hdr.py.

#include <math.h>

#include "desktop.h"

enum { kBt2020 = 9, kDciP3 = 11, kDisplayP3 = 12 };
enum { kLinear = 8, kSrgb = 13, kPq = 16, kHlg = 18 };
enum { kLevels = 4096 };
static const float kPaperWhiteNits = 203, kHlgPeakNits = 1000, kKnee = 0.35f;

// To sRGB's primaries. Those of television are near enough already.
static const float kFromBt2020[3][3] = {{1.6605f, -0.5876f, -0.0728f},
                                        {-0.1246f, 1.1329f, -0.0083f},
                                        {-0.0182f, -0.1006f, 1.1187f}};
static const float kFromP3[3][3] = {{1.2249f, -0.2249f, 0},
                                    {-0.0421f, 1.0421f, 0},
                                    {-0.0196f, -0.0786f, 1.0983f}};
static const float kUnchanged[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

// With 1 for paper white.
static double LightOf(double level, int transfer) {
  static const double kGammas[] = {[4] = 2.2, [5] = 2.8, [kLinear] = 1};
  if (transfer == kPq) {
    const double root = pow(level, 32.0 / 2523);
    const double share =
        MAX(root - 3424.0 / 4096, 0) / ((2413 - 2392 * root) / 128);
    return pow(share, 16384.0 / 2610) * 10000 / kPaperWhiteNits;
  }
  if (transfer == kHlg) {
    const double bright = exp((level - 0.55991073) / 0.17883277) + 0.28466892;
    const double share = level <= 0.5 ? level * level / 3 : bright / 12;
    return share * kHlgPeakNits / kPaperWhiteNits;
  }
  if (transfer == kSrgb)
    return level < 0.04045 ? level / 12.92 : pow((level + 0.055) / 1.055, 2.4);
  const int is_listed = transfer <= kLinear && kGammas[transfer];
  return pow(level, is_listed ? kGammas[transfer] : 2.4);
}

// Bends all light above the knee towards 1.
static float ShoulderGain(const float light[3]) {
  const float over = MAX(MAX(light[0], light[1]), MAX(light[2], kKnee)) - kKnee;
  return (kKnee + over / (1 + over / (1 - kKnee))) / (kKnee + over);
}

void ConvertToSrgb(int primaries, int transfer, const uint16_t* in,
                   size_t pixels, uint8_t* out) {
  float lights[kLevels];
  uint8_t levels[kLevels];
  for (int i = 0; i < kLevels; ++i) {
    const double x = i / (kLevels - 1.0);
    lights[i] = LightOf(x, transfer);
    levels[i] = lround(
        255 * (x < 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055));
  }
  const int is_p3 = primaries == kDciP3 || primaries == kDisplayP3;
  const float (*matrix)[3] = primaries == kBt2020 ? kFromBt2020
                             : is_p3              ? kFromP3
                                                  : kUnchanged;
  for (; pixels--; in += 4, out += 4) {
    float light[3] = {0};
    for (int to = 0; to < 3; ++to) {
      for (int from = 0; from < 3; ++from)
        light[to] += matrix[to][from] * lights[in[from] / (65536 / kLevels)];
    }
    if (transfer == kHlg) {  // Its system gamma of 1.2.
      const float y =
          0.2126f * light[0] + 0.7152f * light[1] + 0.0722f * light[2];
      const float gain = powf(MAX(y, 0) * kPaperWhiteNits / kHlgPeakNits, 0.2f);
      for (int c = 0; c < 3; ++c) light[c] *= gain;
    }
    const float gain =
        transfer == kPq || transfer == kHlg ? ShoulderGain(light) : 1;
    for (int c = 0; c < 3; ++c)
      out[c] = levels[lroundf(CLAMP(gain * light[c], 0, 1) * (kLevels - 1))];
    out[3] = (in[3] + 128) / 257;
  }
}
