// Makes a frame a GdkPixbuf, with the options that viewers look for.

#include "desktop.h"

enum { kMaxPixels = 1 << 28 };
enum { kOrientationTag = 274, kEntryBytes = 12 };

HwDecoder* NewDecoder(void) {
  return HwNewDecoder(kMaxPixels, g_get_num_processors());
}

// 0 if it lies past the end.
static uint32_t ExifNumber(HwSpan exif, uint64_t place, int bytes) {
  uint32_t number = 0;
  for (int i = 0; i < bytes && place + bytes <= exif.size; ++i)
    number = number << 8 |
             exif.data[place + (*exif.data == 'M' ? i : bytes - 1 - i)];
  return number;
}

static void SetOptions(GdkPixbuf* pixbuf, const HwMetadata* metadata) {
  const HwSpan exif = metadata->exif, profile = metadata->icc_profile;
  const uint64_t directory = ExifNumber(exif, 4, 4);
  for (uint32_t i = 0; i < ExifNumber(exif, directory, 2); ++i) {
    const uint64_t entry = directory + 2 + kEntryBytes * i;
    const uint32_t value = ExifNumber(exif, entry + 8, 2);
    if (ExifNumber(exif, entry, 2) == kOrientationTag && value <= 8)
      gdk_pixbuf_set_option(pixbuf, "orientation", (char[]){'0' + value, 0});
  }
  if (profile.data && !metadata->primaries) {
    g_autofree char* text = g_base64_encode(profile.data, profile.size);
    gdk_pixbuf_set_option(pixbuf, "icc-profile", text);
  }
}

static void FreeSamples(guchar* samples, G_GNUC_UNUSED gpointer nothing) {
  g_free(samples);
}

HwStatus NextPixbuf(HwFrames* frames, const HwInfo* info, GdkPixbuf** pixbuf,
                    int* duration) {
  const HwMetadata* metadata = &info->metadata;
  const size_t pixels = (size_t)info->width * info->height;
  const size_t sample = metadata->primaries ? 2 : 1;
  g_autofree void* samples = g_try_malloc_n(pixels, 4 * sample);
  if (!samples) return HW_OUT_OF_MEMORY;
  const HwStatus status =
      HwNextFrame(frames, 8 * sample, samples, 4 * sample * info->width,
                  4 * sample * pixels, duration);
  if (status != HW_OK) return status;
  if (metadata->primaries)
    ConvertToSrgb(metadata->primaries, metadata->transfer, samples, pixels,
                  samples);
  uint8_t* bytes = g_steal_pointer(&samples);
  const int channels = info->has_alpha ? 4 : 3;
  for (size_t i = 0; channels == 3 && i < pixels; ++i)
    memmove(bytes + 3 * i, bytes + 4 * i, 3);
  *pixbuf = gdk_pixbuf_new_from_data(
      g_realloc(bytes, channels * pixels), GDK_COLORSPACE_RGB, info->has_alpha,
      8, info->width, info->height, channels * info->width, FreeSamples, NULL);
  SetOptions(*pixbuf, metadata);
  return HW_OK;
}
