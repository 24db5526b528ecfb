// Plays a file through gdk-pixbuf on a made-up clock. For at most so many
// steps, prints the first pixel's red and how long it is to stay.

#define GLIB_DISABLE_DEPRECATION_WARNINGS
#define GDK_PIXBUF_DISABLE_DEPRECATION_WARNINGS
#include <gdk-pixbuf/gdk-pixbuf.h>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  g_autoptr(GdkPixbufAnimation) animation =
      gdk_pixbuf_animation_new_from_file(argv[1], NULL);
  if (!animation) return 1;
  GTimeVal now = {0};
  g_autoptr(GdkPixbufAnimationIter) iter =
      gdk_pixbuf_animation_get_iter(animation, &now);
  for (int steps = atoi(argv[2]), delay = 0; steps-- && delay >= 0;) {
    delay = gdk_pixbuf_animation_iter_get_delay_time(iter);
    GdkPixbuf* shown = gdk_pixbuf_animation_iter_get_pixbuf(iter);
    g_print("%d:%d ", *gdk_pixbuf_read_pixels(shown), delay);
    g_time_val_add(&now, 1000 * delay);
    gdk_pixbuf_animation_iter_advance(iter, &now);
  }
  return 0;
}
