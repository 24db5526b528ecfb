// What gdk-pixbuf calls. A file is decoded once all of it has come.

#include "desktop.h"

typedef struct {
  GdkPixbufModuleSizeFunc tell_size;
  GdkPixbufModulePreparedFunc tell_prepared;
  GdkPixbufModuleUpdatedFunc tell_updated;
  gpointer caller;
  GByteArray* bytes;
} Loading;

static gboolean Succeeded(HwStatus status, GError** error) {
  if (status == HW_OK) return TRUE;
  g_set_error_literal(error, GDK_PIXBUF_ERROR,
                      status == HW_OUT_OF_MEMORY
                          ? GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY
                          : GDK_PIXBUF_ERROR_CORRUPT_IMAGE,
                      HwStatusMessage(status));
  return FALSE;
}

// gdk-pixbuf's own loader reads it, with its orientation and its profile.
static GdkPixbuf* DecodeJpeg(HwDecoder* decoder, HwSpan file, GError** error) {
  const size_t size = HwJpegSize(file.data, file.size);
  g_autofree uint8_t* jpeg = g_try_malloc(size);
  const HwStatus status =
      jpeg ? HwDecodeJpeg(decoder, file.data, file.size, jpeg, size)
           : HW_OUT_OF_MEMORY;
  if (!Succeeded(status, error)) return NULL;
  g_autoptr(GdkPixbufLoader) loader =
      gdk_pixbuf_loader_new_with_type("jpeg", error);
  if (!loader || !gdk_pixbuf_loader_write(loader, jpeg, size, error) ||
      !gdk_pixbuf_loader_close(loader, error))
    return NULL;
  GdkPixbuf* pixbuf = gdk_pixbuf_loader_get_pixbuf(loader);
  return Succeeded(pixbuf ? HW_OK : HW_DAMAGED, error) ? g_object_ref(pixbuf)
                                                       : NULL;
}

static GdkPixbuf* DecodeFirst(HwDecoder* decoder, HwSpan file,
                              const HwInfo* info, GError** error) {
  HwFrames* frames;
  GdkPixbuf* pixbuf = NULL;
  HwStatus status = HwOpenFrames(decoder, file.data, file.size, &frames);
  if (status == HW_HOLDS_JPEG) return DecodeJpeg(decoder, file, error);
  if (status == HW_OK) status = NextPixbuf(frames, info, &pixbuf, NULL);
  HwCloseFrames(frames);
  return Succeeded(status, error) ? pixbuf : NULL;
}

static gboolean Deliver(const Loading* loading, HwDecoder* decoder,
                        GBytes* bytes, GError** error) {
  const HwSpan file = {g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)};
  HwInfo info;
  if (!Succeeded(HwReadInfo(decoder, file.data, file.size, &info), error))
    return FALSE;
  int width = info.width, height = info.height;
  if (loading->tell_size) loading->tell_size(&width, &height, loading->caller);
  if (!width || !height) return TRUE;  // The caller wanted only the size.
  g_autoptr(GdkPixbuf) first = DecodeFirst(decoder, file, &info, error);
  if (!first) return FALSE;
  g_autoptr(GdkPixbufAnimation) animation =
      info.frames > 1 ? NewAnimation(bytes, &info, first) : NULL;
  if (loading->tell_prepared)
    loading->tell_prepared(first, animation, loading->caller);
  if (loading->tell_updated)
    loading->tell_updated(first, 0, 0, gdk_pixbuf_get_width(first),
                          gdk_pixbuf_get_height(first), loading->caller);
  return TRUE;
}

static gpointer Begin(GdkPixbufModuleSizeFunc size,
                      GdkPixbufModulePreparedFunc prepared,
                      GdkPixbufModuleUpdatedFunc updated, gpointer caller,
                      G_GNUC_UNUSED GError** error) {
  Loading* loading = g_new(Loading, 1);
  *loading = (Loading){size, prepared, updated, caller, g_byte_array_new()};
  return loading;
}

static gboolean Append(gpointer context, const guchar* data, guint size,
                       GError** error) {
  GByteArray* bytes = ((Loading*)context)->bytes;
  const int fits = (guint64)bytes->len + size <= G_MAXINT;
  if (fits) g_byte_array_append(bytes, data, size);
  return Succeeded(fits ? HW_OK : HW_OUT_OF_MEMORY, error);
}

static gboolean End(gpointer context, GError** error) {
  g_autofree Loading* loading = context;
  g_autoptr(GBytes) bytes = g_byte_array_free_to_bytes(loading->bytes);
  HwDecoder* decoder = NewDecoder();
  const gboolean done = decoder ? Deliver(loading, decoder, bytes, error)
                                : Succeeded(HW_OUT_OF_MEMORY, error);
  HwFreeDecoder(decoder);
  return done;
}

#pragma GCC visibility push(default)

void fill_vtable(GdkPixbufModule* module) {
  module->begin_load = Begin;
  module->load_increment = Append;
  module->stop_load = End;
}

void fill_info(GdkPixbufFormat* format) {
  static GdkPixbufModulePattern signature[] = {{"\x89HWP", NULL, 100}, {0}};
  static char* mime_types[] = {"image/x-hwebp", NULL};
  static char* extensions[] = {"hwebp", NULL};
  format->name = "hwebp";
  format->description = "hybridwebp image";
  format->signature = signature;
  format->mime_types = mime_types;
  format->extensions = extensions;
  format->flags = GDK_PIXBUF_FORMAT_THREADSAFE;
  format->license = "BSD";
}
