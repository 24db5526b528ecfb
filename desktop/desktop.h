// A gdk-pixbuf loader, through which file managers and viewers show .hwebp.

#ifndef HYBRIDWEBP_DESKTOP_DESKTOP_H_
#define HYBRIDWEBP_DESKTOP_DESKTOP_H_

#define GDK_PIXBUF_ENABLE_BACKEND
// Its animations are built on a type of time that GLib has deprecated.
#define GDK_PIXBUF_DISABLE_DEPRECATION_WARNINGS
#define GLIB_DISABLE_DEPRECATION_WARNINGS
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <hybridwebp.h>

// Returns NULL if there is no memory.
HwDecoder* NewDecoder(void);

// Sets `*pixbuf` only with HW_OK. It is in sRGB, or else has a profile.
HwStatus NextPixbuf(HwFrames* frames, const HwInfo* info, GdkPixbuf** pixbuf,
                    int* duration);

// From 16-bit RGBA under that CICP tag to 8 bits. `out` may be `in`.
void ConvertToSrgb(int primaries, int transfer, const uint16_t* in,
                   size_t pixels, uint8_t* out);

// `info` points into `file`.
GdkPixbufAnimation* NewAnimation(GBytes* file, const HwInfo* info,
                                 GdkPixbuf* first);

#endif  // HYBRIDWEBP_DESKTOP_DESKTOP_H_
