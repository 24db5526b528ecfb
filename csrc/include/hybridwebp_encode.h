// libhybridwebp writes .hwebp files, with the Python package's bytes.
//
//   HwEncoder* encoder = HwNewEncoder(4);
//   HwSettings settings = HwDefaultSettings();
//   settings.quality = 80;
//   HwPicture picture = {.pixels = {rgb, 3 * width, width, height, 3, 8}};
//   HwEncoded file;
//   HwStatus status = HwEncode(encoder, &settings, &picture, &file);
//   if (status == HW_OK) fwrite(file.data, 1, file.size, out);
//   HwFreeEncoded(&file);
//   HwFreeEncoder(encoder);
//
// An encoder serves one call at a time, and any number may work at once. The
// bytes never depend on the number of threads.

#ifndef HYBRIDWEBP_ENCODE_H_
#define HYBRIDWEBP_ENCODE_H_

#include "hybridwebp.h"

#ifdef __cplusplus
extern "C" {
#endif

// Interleaved samples over the whole range of their type: uint8_t at a depth of
// 8, and aligned uint16_t at 16. They are not premultiplied.
typedef struct {
  const void* samples;
  size_t stride;      // In bytes.
  int width, height;  // 1 to 65535, or to 16383 in the paper profile.
  int channels;       // 1 to 4: grey, grey and alpha, RGB, RGBA.
  int depth;
} HwPixels;

typedef struct {
  HwPixels pixels;  // The file gets their channels and their depth.
  // The paper profile keeps only the ICC profile, EXIF and XMP.
  HwMetadata metadata;
  // Unless its samples are NULL, what `pixels` were rounded from. A PSNR is
  // measured against these.
  HwPixels unrounded;
} HwPicture;

// The encoder asks for its frames one by one, and holds only a few.
typedef struct {
  int frames;  // With 1, the file is a still.
  int loop;    // How many times it plays, or 0 for ever.
  HwMetadata metadata;
  // Gives a whole frame, which must last until the next call, and how many
  // milliseconds it shows for. All have the same sides, channels and depth.
  // `index` is 0 or the one after the last: the encoder starts again for each
  // quality that it tries, and for the lossless file. It is called on the
  // caller's thread. Any result but HW_OK stops the encoder, which returns it.
  HwStatus (*read)(void* state, int index, HwPixels* pixels, int* duration);
  void* state;
} HwAnimation;

enum { HW_CHROMA_AUTO, HW_CHROMA_420, HW_CHROMA_444 };
enum { HW_MODEL_ADST, HW_MODEL_DCT };
enum { HW_SOLVER_EXACT, HW_SOLVER_LAGRANGIAN };

// The names are those of `hybridwebp encode`.
typedef struct {
  double quality;  // 0 to 100.
  // At most one of these three may be other than 0, and it overrules `quality`.
  uint32_t size;  // The most bytes.
  double psnr;    // The least dB, over the colours of the visible pixels.
  int lossless;

  int method;   // 0 to 6. Higher is slower and smaller.
  int K;        // 0 to 16: the basis vectors that are not learned.
  int profile;  // HW_PROFILE_*.
  int tune;     // HW_TUNE_*.
  int chroma;   // HW_CHROMA_*.
  int sharp_yuv;
  int grain;  // The decoder puts back noise like that which coding removes.
  int alpha_quality;  // 0 to 100.
  // Unless this or `lossless` is set, the colours under an alpha of 0 have no
  // effect on the file.
  int exact;

  // For the paper profile alone.
  int model;    // HW_MODEL_*.
  int samples;  // 1 to 48.
  int solver;   // HW_SOLVER_*.
  float rho;    // 0 to 65025.
} HwSettings;

HW_API HwSettings HwDefaultSettings(void);
// NULL if HwEncode takes them, or else one line of English, never to be freed.
HW_API const char* HwCheckSettings(const HwSettings* settings);

typedef struct {
  uint8_t* data;  // The whole file, or NULL after a failure.
  size_t size;
  // After HW_UNREACHABLE, the smallest size or the highest PSNR that was found.
  double nearest;
  int has_room_to_spare;  // Even quality 100 fits the settings' `size`.
} HwEncoded;

// It keeps the model once it has used it, so use one encoder for many files.
typedef struct HwEncoder HwEncoder;

// A call uses at most `threads` threads, the caller's included, and none
// outlives it. Returns NULL if there is no memory.
HW_API HwEncoder* HwNewEncoder(int threads);
HW_API void HwFreeEncoder(HwEncoder* encoder);

// A picture of few colours gets the lossless file if that is the smaller.
// HW_TOO_LARGE means a side past its limit, or a file of 4 GiB.
HW_API HwStatus HwEncode(HwEncoder* encoder, const HwSettings* settings,
                         const HwPicture* picture, HwEncoded* file);
// Any animation gets the lossless file if that is the smaller, or fits `size`.
// A PSNR is that of all frames together.
HW_API HwStatus HwEncodeAnimation(HwEncoder* encoder,
                                  const HwSettings* settings,
                                  const HwAnimation* animation,
                                  HwEncoded* file);
// Stores a JPEG file so that HwDecodeJpeg gives back its bytes, and has seen it
// do so. Of the settings, only a K of 16 changes how. The result is never over
// 30 bytes larger.
HW_API HwStatus HwEncodeJpeg(HwEncoder* encoder, const HwSettings* settings,
                             const uint8_t* jpeg, size_t size, HwEncoded* file);
HW_API void HwFreeEncoded(HwEncoded* file);

#ifdef __cplusplus
}
#endif

#endif  // HYBRIDWEBP_ENCODE_H_
