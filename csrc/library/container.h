// Reads the container. docs/format.md and docs/format-1.md define it.

#ifndef HYBRIDWEBP_LIBRARY_CONTAINER_H_
#define HYBRIDWEBP_LIBRARY_CONTAINER_H_

#include "base/header.h"
#include "jpeg/jpeg.h"

// These are the same in every version.
enum { kSizeOffset = 4, kCrcOffset = 8, kVersionOffset = 12 };
enum { kColourTag = 'T', kAlphaTag = 'A', kJpegTag = 'J', kFramesTag = 'F' };
extern const uint8_t kHwMagic[4];

// Bits of version 2's flags that HwHeader has fields for.
enum { kPsnrFlag = 8, kDeepFlag = 64 };
enum { kMaxDpi = 1 << 24 };
enum { kLegacyModel = 1, kNewestModel = 3 };

typedef struct {
  int frames, loop;
  HwSpan durations;  // A number for each frame. A still has none.
} HwTiming;

// Its spans point into the file's bytes.
typedef struct {
  HwHeader header;
  HwMetadata metadata;
  HwSpan engine_name;
  HwSpan chunks;
  HwTiming timing;
  uint64_t duration;
  HwJpegPayload jpeg;  // Its size is 0 if the file holds pixels.
} HwFile;

// Checks the file's CRC, its header and the framing of every chunk.
HwStatus HwParseFile(const uint8_t* bytes, size_t size, HwFile* file);
// Takes the first chunk off `rest`, and returns its tag, or -1 if there is
// none.
int HwTakeChunk(int version, HwSpan* rest, HwSpan* contents);
// `found` has room for every chunk with this tag. Returns how many there are.
int HwFindChunks(const HwFile* file, int tag, HwSpan* found);
// The number of the trained model that the file needs, or 0.
int HwModelNumber(const HwHeader* header);

#endif  // HYBRIDWEBP_LIBRARY_CONTAINER_H_
