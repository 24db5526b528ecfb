#include "lossless/encoder/repeats.h"

#include <string.h>

#include "base/pages.h"
#include "lossless/encoder/encoders.h"
#include "lossless/repeats.h"

// Keeps each field within a number's reach.
enum { kLargestSearched = 1 << 29 };
// A pixel has left the hash after 64 / kHashShift others.
enum { kHashShift = 2 };
// Only places whose hash has these bits clear are kept and looked up.
enum { kSkippedPlaces = 7, kPixelsPerSlot = 8 };
// What is nearer, shorter or plainer costs a tile less than it would the list.
enum { kNearRows = 4, kLeastLength = 128, kLeastNovel = 24 };

typedef struct {
  const uint8_t* samples;
  int channels, width, area;
  int listed;  // Where the last repeat ends.
  HwBuffer list;
} Search;

HW_INLINE uint32_t ColourAt(const Search* search, int index) {
  return HwArgbAt(search->samples + (size_t)index * search->channels, 0,
                  search->channels);
}

// Whether a tile's coder has that pixel at hand: it is near, and not blanked.
HW_INLINE int IsInView(const Search* search, int index, int distance) {
  return distance <= kNearRows * search->width &&
         index - distance >= search->listed;
}

HW_INLINE int IsNovel(const Search* search, int index) {
  const uint32_t colour = ColourAt(search, index);
  return colour != ColourAt(search, index - 1) &&
         colour != ColourAt(search, index - search->width);
}

// The whole run around `index` that equals the one so far before it.
static HwRepeat Grown(const Search* search, int index, int distance) {
  int start = index, end = index;
  while (end < search->area &&
         ColourAt(search, end) == ColourAt(search, end - distance))
    ++end;
  while (start > HwMax(search->listed, distance) &&
         ColourAt(search, start - 1) == ColourAt(search, start - 1 - distance))
    --start;
  return (HwRepeat){start, end - start, distance};
}

static int CountNovel(const Search* search, HwRepeat repeat) {
  int count = 0;
  for (int i = 0; i < repeat.length; ++i)
    count += IsNovel(search, repeat.start + i);
  return count;
}

// A picture that repeats every few columns too was last seen in another column.
// The same one, or the last repeat's distance, may then go much further.
static HwRepeat Longest(const Search* search, int index, int distance,
                        int last_distance) {
  const int width = search->width;
  const int others[] = {(distance + width - 1) / width * width, last_distance};
  HwRepeat best = Grown(search, index, distance);
  for (int i = 0; i < 2; ++i) {
    if (!others[i] || others[i] == distance || others[i] > index) continue;
    const HwRepeat rival = Grown(search, index, others[i]);
    if (rival.length >= best.length) best = rival;
  }
  return best;
}

static void List(Search* search, HwRepeat repeat) {
  uint8_t* room = HwAppend(&search->list, sizeof(repeat));
  if (room) memcpy(room, &repeat, sizeof(repeat));
  search->listed = repeat.start + repeat.length;
}

HwStatus HwFindRepeats(const HwJob* job, const HwPixels* pixels,
                       HwRepeats* repeats) {
  *repeats = (HwRepeats){0};
  const int width = pixels->width;
  if ((int64_t)width * pixels->height > kLargestSearched) return HW_OK;
  Search search = {pixels->samples, pixels->channels, width,
                   .area = width * pixels->height};
  const uint64_t slots = search.area / kPixelsPerSlot + 1;
  int* places = HwMapPages(slots * sizeof(*places));
  if (!places) return HW_OUT_OF_MEMORY;
  HwRepeat last = {0};
  uint64_t window = 0;
  uint32_t colour = 0;
  int novel = 1, repeated = 0;
  for (int index = 0; index < search.area; ++index) {
    const uint32_t west = colour;
    colour = ColourAt(&search, index);
    window = (window << kHashShift) + HwScramble(colour);
    if (colour == west || index < width || !IsNovel(&search, index)) continue;
    ++novel;
    const uint64_t hash = HwScramble(window ^ window >> 32);
    if (hash >> 29 & kSkippedPlaces) continue;
    if (HwIsCancelled(job)) break;
    int* place = &places[(hash >> 32) * slots >> 32];
    const int distance = *place ? index - *place : 0;
    *place = index;
    if (index < search.listed || !distance ||
        IsInView(&search, index, distance))
      continue;
    HwRepeat repeat = Longest(&search, index, distance, last.distance);
    const int count = CountNovel(&search, repeat);
    if (repeat.length < kLeastLength || count < kLeastNovel) continue;
    last = repeat, repeated += count;
    List(&search, repeat);
    // Rows that equal a blanked one have no novel pixel to be found by.
    repeat = Grown(&search, search.listed, width);
    if (repeat.length >= width) List(&search, repeat);
  }
  HwUnmapPages(places);
  *repeats = (HwRepeats){(HwRepeat*)search.list.bytes.data,
                         search.list.bytes.size / sizeof(HwRepeat),
                         (float)repeated / novel};
  return search.list.failed ? HW_OUT_OF_MEMORY : HW_OK;
}

void HwWriteRepeats(HwWriter* writer, const HwRepeats* repeats, int width) {
  HwWriteNumber(writer, repeats->count, 0);
  int last[kRepeatFields] = {0}, end = 0;
  for (int n = 0; n < repeats->count; ++n) {
    const HwRepeat repeat = repeats->list[n];
    const int fields[] = {[kGap] = repeat.start - end,
                          [kLength] = repeat.length,
                          [kRowsBack] = repeat.distance / width,
                          [kColumnsBack] = repeat.distance % width};
    for (int i = 0; i < kRepeatFields; ++i) {
      const int change = fields[i] - last[i];
      HwWriteNumber(writer, change > 0 ? 2 * change - 1 : -2 * change, 0);
      last[i] = fields[i];
    }
    end = repeat.start + repeat.length;
  }
}

void HwBlankRepeats(const HwRepeats* repeats, int width, HwRectangle tile,
                    uint32_t* colours) {
  for (int n = 0; n < repeats->count; ++n) {
    const int start = repeats->list[n].start,
              end = start + repeats->list[n].length;
    for (int y = HwMax(start / width, tile.y);
         y < tile.y + tile.height && y * width < end; ++y) {
      const int first = y * width + tile.x;
      uint32_t* row = colours + (y - tile.y) * tile.width;
      for (int x = HwMax(start - first, 0); x < HwMin(end - first, tile.width);
           ++x) {
        row[x] = y > tile.y ? row[x - tile.width] : row[HwMax(x - 1, 0)];
      }
    }
  }
}
