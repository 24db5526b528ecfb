// Goes through the marker segments of a JPEG file, or of its skeleton.

#ifndef HYBRIDWEBP_JPEG_PARTS_SEGMENTS_H_
#define HYBRIDWEBP_JPEG_PARTS_SEGMENTS_H_

#include "jpeg/parts/parts.h"

enum { kMarker = 0xff, kFirstRestart = 0xd0, kRestarts = 8 };
enum { kLongestCode = 16, kTables = 4 };
enum { kDc, kAc };

typedef struct {
  int component;
  // For DC and for AC, if the scan needs them: how many codes there are of each
  // length, and then their symbols.
  const uint8_t* tables[2];
} HwScanPart;

typedef struct {
  int count;
  HwScanPart parts[kMostComponents];
  int first, last;  // Of the coefficients.
  int refines;      // Whether it adds one bit to those of an earlier scan.
  int shift;        // How many low bits it leaves out.
  int interval;     // MCUs between restart markers, or 0.
} HwScan;

// Starts as zeros, but for the bytes.
typedef struct {
  HwSpan bytes;
  size_t position;
  HwJpegFrame frame;
  HwScan scan;
  int scans;
  const uint8_t* codes[2][kTables];
  uint16_t steps[kTables][kCoefficients];
} HwSegments;

// Stops where the next scan's coded data would start. Returns 0 at the end of
// the picture, and at whatever makes its frame one that is not modelled.
int HwFindScan(HwSegments* segments);

#endif  // HYBRIDWEBP_JPEG_PARTS_SEGMENTS_H_
