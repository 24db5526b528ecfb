// libhybridwebp decodes .hwebp files of every version and profile.
//
//   HwDecoder* decoder = HwNewDecoder(100000000, 4);
//   HwInfo info;
//   HwStatus status = HwReadInfo(decoder, bytes, size, &info);
//   ... allocate 4 * info.width * info.height bytes of `rgba` ...
//   status = HwDecode(decoder, bytes, size, 8, rgba, 4 * info.width, capacity);
//   if (status != HW_OK) puts(HwStatusMessage(status));
//   HwFreeDecoder(decoder);
//
// Any bytes are safe to pass. A decoder serves one call at a time, and any
// number of decoders may work at once.

#ifndef HYBRIDWEBP_H_
#define HYBRIDWEBP_H_

#include <stddef.h>
#include <stdint.h>

// Only the build of the shared library defines HW_EXPORTS.
#if !defined(HW_EXPORTS)
#define HW_API
#elif defined(_WIN32)
#define HW_API __declspec(dllexport)
#else
#define HW_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  HW_OK,
  HW_OUT_OF_MEMORY,
  HW_CANCELLED,      // Only the Python package can cause this one,
  HW_ENGINE_FAILED,  // and this.
  HW_FOREIGN,        // It is not a .hwebp file.
  HW_TRUNCATED,
  HW_NEWER,         // A later release may read it.
  HW_DAMAGED,       // It breaks a rule of the format.
  HW_BAD_CRC,       // Its bytes have changed since it was written.
  HW_BAD_CHECKSUM,  // It does not decode to what its encoder saw.
  HW_TOO_LARGE,     // It has more pixels than the decoder's limit.
  HW_NEEDS_MODEL,   // Give HwInfo's `model` to HwAddModel, and try again.
  HW_NEEDS_ENGINE,  // It was written with a researcher's own transform.
  HW_BAD_ARGUMENT,
  HW_UNREACHABLE,  // No quality gives an encoder its size or its PSNR.
  HW_HOLDS_JPEG,   // Give it to HwDecodeJpeg.
  HW_NO_JPEG,
  HW_NEEDS_OWN_MODEL,  // Give its author's model file to HwAddModel.
  HW_NO_FRAME_LEFT,
  HW_CANNOT_ANIMATE,  // The paper profile is for stills.
} HwStatus;

// One line of English. Never NULL, and never to be freed.
HW_API const char* HwStatusMessage(HwStatus status);

// A part of the caller's file. `data` is NULL if the file has no such part.
typedef struct {
  const uint8_t* data;
  size_t size;
} HwSpan;

// Colours are sRGB unless there is an ICC profile or a tag.
typedef struct {
  HwSpan icc_profile, exif, xmp;
  HwSpan iptc;              // IIM records.
  HwSpan text;              // UTF-8: a keyword, NUL, its text, NUL, and so on.
  int primaries, transfer;  // The CICP tag of ITU-T H.273, or both 0.
  float dpi_x, dpi_y;       // Or both 0.
} HwMetadata;

enum { HW_PROFILE_PAPER, HW_PROFILE_GRAPH };
enum { HW_TUNE_PERCEPTUAL, HW_TUNE_PSNR };
enum { HW_OWN_MODEL = 255 };  // The number of any that `hybridwebp train` made.

typedef struct {
  int width, height;  // 1 to 65535.
  int depth;          // Bits of each sample: 8 or 16.
  int is_grey, has_alpha, is_lossless;
  int frames;         // 1 for a still, whose next two are 0.
  int loop;           // How many times it plays, or 0 for ever.
  uint64_t duration;  // Of one play, in milliseconds.
  HwMetadata metadata;
  // How it was written.
  int version;  // Of the format.
  int profile, tune;
  int has_full_chroma;  // 4:4:4, not 4:2:0.
  int method, K;
  float quality;
  int model;  // The trained model that decoding needs, or 0.
} HwInfo;

// It keeps each model that it has used, so use one decoder for many files.
typedef struct HwDecoder HwDecoder;

// All frames of an animation together may have so many times `max_pixels`.
enum { HW_ANIMATION_ALLOWANCE = 32 };

// A call uses at most `threads` threads, the caller's included, and none
// outlives it. Returns NULL if there is no memory.
HW_API HwDecoder* HwNewDecoder(uint64_t max_pixels, int threads);
HW_API void HwFreeDecoder(HwDecoder* decoder);

// Checks a whole file without decoding it. `info` is filled if the result is
// HW_OK or HW_TOO_LARGE.
HW_API HwStatus HwReadInfo(const HwDecoder* decoder, const uint8_t* file,
                           size_t size, HwInfo* info);

// Writes rows of R, G, B, A, `stride` bytes apart, to the `capacity` bytes at
// `rgba`. Samples are uint8_t at a `depth` of 8, and aligned uint16_t at 16,
// scaled to the type's whole range whatever the file's depth. They are in the
// file's colour space, and not premultiplied. After a failure they mean
// nothing. An animation gives its first frame.
HW_API HwStatus HwDecode(HwDecoder* decoder, const uint8_t* file, size_t size,
                         int depth, void* rgba, size_t stride, size_t capacity);

// Gives the frames of any file in turn, and holds only a few, however many
// there are. To play them again, open another.
typedef struct HwFrames HwFrames;

// `*frames` is NULL after a failure. The file, the decoder and any own model
// that it has must outlast it. A call on it counts as a call on its decoder.
HW_API HwStatus HwOpenFrames(HwDecoder* decoder, const uint8_t* file,
                             size_t size, HwFrames** frames);
// Like HwDecode. It writes every pixel, so any buffer will do each time.
// `duration`, unless NULL, gets the frame's milliseconds. After the last comes
// HW_NO_FRAME_LEFT. Any failure but HW_BAD_ARGUMENT repeats from then on.
HW_API HwStatus HwNextFrame(HwFrames* frames, int depth, void* rgba,
                            size_t stride, size_t capacity, int* duration);
HW_API void HwCloseFrames(HwFrames* frames);

// A file may hold a whole JPEG file in place of pixels. This is the size of
// that, or else 0. HwInfo then has the JPEG's sides as they are stored, and no
// metadata: that is in the JPEG.
HW_API size_t HwJpegSize(const uint8_t* file, size_t size);
// Writes the very bytes that were stored.
HW_API HwStatus HwDecodeJpeg(HwDecoder* decoder, const uint8_t* file,
                             size_t size, uint8_t* jpeg, size_t capacity);

// For a build that leaves a model out: `data` is the file graph-NUMBER.bin, and
// need not outlive the call. The installed library has them all built in.
// As HW_OWN_MODEL it is a model of your own, and replaces the last such one.
HW_API HwStatus HwAddModel(HwDecoder* decoder, int number, const uint8_t* data,
                           size_t size);

#ifdef __cplusplus
}
#endif

#endif  // HYBRIDWEBP_H_
