// The trained weights for one kind of component.
// cffi reads this file, so it holds plain declarations.

#ifndef HYBRIDWEBP_JPEG_NETWORK_H_
#define HYBRIDWEBP_JPEG_NETWORK_H_

#include <stdint.h>

enum {
  kJpegKinds = 3,  // The first component, the second, and any other.
  kJpegInputs = 168,
  kJpegUnits = 32,
  kJpegStates = 16,
  kJpegFeatures = 32,  // The states, and then the hints.
  kJpegPrimerBytes = 640,
  // Fraction bits.
  kJpegWeightBits = 12,
  kJpegSignalBits = 10,
};

// What is worked out for each coefficient. The last four scale its mean's
// parts.
enum {
  kJpegWidth,
  kJpegShape,
  kJpegEnd,
  kJpegFromAbove,
  kJpegFromLeft,
  kJpegFromLeads,
  kJpegFromWidth,
  kJpegOutputs,
};

// Where each kind of a coefficient's edges starts. Upwards and leftwards they
// go to two lines of the neighbour, and then to the coefficients on the way.
enum {
  kJpegUpEdges = 0,
  kJpegLeftEdges = 9,
  kJpegTwinEdges = 18,  // To the same coefficient of those two neighbours.
  kJpegLeadEdges = 20,
  kJpegSlantEdges = 22,  // To the columns and rows on either side.
  kJpegEdges = 40,
};

// A layer has its units in groups of eight, and their inputs in pairs. The
// other tables go by place in zigzag order.
typedef struct {
  int16_t first[kJpegUnits / 8][kJpegInputs / 2][8][2];
  int16_t second[kJpegStates / 8][kJpegUnits / 2][8][2];
  int16_t updates[64][2][kJpegStates];
  int16_t outputs[64][kJpegOutputs][kJpegFeatures];
  int16_t edges[64][kJpegEdges];
} HwJpegNetwork;

#endif  // HYBRIDWEBP_JPEG_NETWORK_H_
