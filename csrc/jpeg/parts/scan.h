// What reading a scan's coded data and writing it have in common.

#ifndef HYBRIDWEBP_JPEG_PARTS_SCAN_H_
#define HYBRIDWEBP_JPEG_PARTS_SCAN_H_

#include "jpeg/parts/segments.h"

// An AC symbol is a run of zeros, times 16, plus the size of a value. With no
// size it is sixteen zeros, or else it ends the bands of 2^run blocks or more.
enum { kEndOfBand = 0x00, kSixteenZeros = 0xf0 };

// Blocks whose bands end together, and the corrections that wait for that end.
typedef struct {
  int blocks, corrections;
} HwRun;

enum { kLongestRun = 0x7fff };

// libjpeg ends a run early, when its buffer of corrections is nearly full.
HW_INLINE int HwIsUsualToEnd(HwRun run) { return run.corrections > 937; }

// A bit for each coefficient from `first` up to `end`, which may be 64.
HW_INLINE uint64_t HwBand(int first, int end) {
  return first < end ? UINT64_MAX >> (64 - (end - first)) << first : 0;
}

// The callbacks return 0 to stop it, and it then does so too.
typedef struct {
  int (*block)(void* coder, int part, int16_t* block);
  int (*restart)(void* coder, int marker);
} HwScanVisitor;

HW_INLINE int HwWalkScan(const HwJpegFrame* frame, const HwScan* scan,
                         HwScanVisitor visit, void* coder) {
  // Alone in a scan, a component has an MCU for each of its own blocks.
  const HwComponent* alone =
      scan->count == 1 ? &frame->components[scan->parts[0].component] : NULL;
  const int columns = alone ? alone->own_columns : frame->mcu_columns;
  const int rows = alone ? alone->own_rows : frame->mcu_rows;
  int since_restart = 0, restarts = 0;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column, ++since_restart) {
      if (scan->interval && since_restart == scan->interval) {
        if (!visit.restart(coder, kFirstRestart + restarts++ % kRestarts))
          return 0;
        since_restart = 0;
      }
      for (int part = 0; part < scan->count; ++part) {
        const HwComponent* of = &frame->components[scan->parts[part].component];
        const int across = alone ? 1 : of->across, down = alone ? 1 : of->down;
        for (int y = row * down; y < (row + 1) * down; ++y) {
          for (int x = column * across; x < (column + 1) * across; ++x) {
            if (!visit.block(coder, part, of->blocks[y * of->columns + x]))
              return 0;
          }
        }
      }
    }
  }
  return 1;
}

#endif  // HYBRIDWEBP_JPEG_PARTS_SCAN_H_
