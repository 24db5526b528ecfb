// Plays an animation. Each player decodes as it goes, and holds one frame.

#include "desktop.h"

typedef struct {
  GdkPixbufAnimation parent;
  GBytes* file;
  HwInfo info;
  GdkPixbuf* first;
} HwebpAnimation;

typedef struct {
  GdkPixbufAnimationIter parent;
  HwebpAnimation* animation;
  HwDecoder* decoder;
  HwFrames* frames;
  GdkPixbuf* shown;
  int plays;        // Those that have begun.
  int has_stopped;  // At its end, or at a damaged frame.
  gint64 now, due;  // In milliseconds. The second is when the next frame is.
} HwebpPlayer;

typedef GdkPixbufAnimationClass HwebpAnimationClass;
typedef GdkPixbufAnimationIterClass HwebpPlayerClass;
G_DEFINE_TYPE(HwebpAnimation, hwebp_animation, GDK_TYPE_PIXBUF_ANIMATION)
G_DEFINE_TYPE(HwebpPlayer, hwebp_player, GDK_TYPE_PIXBUF_ANIMATION_ITER)

static HwStatus DecodeNext(HwebpPlayer* player, GdkPixbuf** next,
                           int* duration) {
  const HwInfo* info = &player->animation->info;
  HwStatus status = player->frames
                        ? NextPixbuf(player->frames, info, next, duration)
                        : HW_NO_FRAME_LEFT;
  if (status != HW_NO_FRAME_LEFT ||
      (info->loop && player->plays++ == info->loop))
    return status;
  gsize size;
  const uint8_t* file = g_bytes_get_data(player->animation->file, &size);
  HwCloseFrames(player->frames);
  status = HwOpenFrames(player->decoder, file, size, &player->frames);
  return status == HW_OK ? NextPixbuf(player->frames, info, next, duration)
                         : status;
}

// No frame can be skipped, so a player that is late slows down.
static gboolean Advance(GdkPixbufAnimationIter* iter, const GTimeVal* time) {
  HwebpPlayer* player = (HwebpPlayer*)iter;
  player->now = (gint64)time->tv_sec * 1000 + time->tv_usec / 1000;
  if (player->has_stopped || (player->frames && player->now < player->due))
    return FALSE;
  g_autoptr(GdkPixbuf) next = NULL;
  int duration;
  player->has_stopped = DecodeNext(player, &next, &duration) != HW_OK;
  if (player->has_stopped) return FALSE;
  g_set_object(&player->shown, next);
  player->due += duration;
  if (player->due <= player->now) player->due = player->now + duration;
  return TRUE;
}

static int Delay(GdkPixbufAnimationIter* iter) {
  const HwebpPlayer* player = (HwebpPlayer*)iter;
  return player->has_stopped ? -1
                             : CLAMP(player->due - player->now, 1, G_MAXINT);
}

static GdkPixbuf* Shown(GdkPixbufAnimationIter* iter) {
  return ((HwebpPlayer*)iter)->shown;
}

static gboolean IsLoading(G_GNUC_UNUSED GdkPixbufAnimationIter* iter) {
  return FALSE;
}

static void FreePlayer(GObject* object) {
  HwebpPlayer* player = (HwebpPlayer*)object;
  HwCloseFrames(player->frames);
  HwFreeDecoder(player->decoder);
  g_object_unref(player->shown);
  g_object_unref(player->animation);
  G_OBJECT_CLASS(hwebp_player_parent_class)->finalize(object);
}

static void hwebp_player_init(HwebpPlayer* player) {
  player->decoder = NewDecoder();
  player->has_stopped = !player->decoder;
  player->due = G_MININT64;
}

static void hwebp_player_class_init(HwebpPlayerClass* class) {
  G_OBJECT_CLASS(class)->finalize = FreePlayer;
  class->advance = Advance;
  class->get_delay_time = Delay;
  class->get_pixbuf = Shown;
  class->on_currently_loading_frame = IsLoading;
}

static GdkPixbufAnimationIter* NewPlayer(GdkPixbufAnimation* animation,
                                         const GTimeVal* start) {
  HwebpPlayer* player = g_object_new(hwebp_player_get_type(), NULL);
  player->animation = g_object_ref((HwebpAnimation*)animation);
  player->shown = g_object_ref(player->animation->first);
  Advance(&player->parent, start);
  return &player->parent;
}

static gboolean IsStill(G_GNUC_UNUSED GdkPixbufAnimation* animation) {
  return FALSE;
}

static GdkPixbuf* First(GdkPixbufAnimation* animation) {
  return ((HwebpAnimation*)animation)->first;
}

static void GetSize(GdkPixbufAnimation* animation, int* width, int* height) {
  if (width) *width = ((HwebpAnimation*)animation)->info.width;
  if (height) *height = ((HwebpAnimation*)animation)->info.height;
}

static void FreeAnimation(GObject* object) {
  g_bytes_unref(((HwebpAnimation*)object)->file);
  g_object_unref(((HwebpAnimation*)object)->first);
  G_OBJECT_CLASS(hwebp_animation_parent_class)->finalize(object);
}

static void hwebp_animation_init(G_GNUC_UNUSED HwebpAnimation* animation) {}

static void hwebp_animation_class_init(HwebpAnimationClass* class) {
  G_OBJECT_CLASS(class)->finalize = FreeAnimation;
  class->is_static_image = IsStill;
  class->get_static_image = First;
  class->get_size = GetSize;
  class->get_iter = NewPlayer;
}

GdkPixbufAnimation* NewAnimation(GBytes* file, const HwInfo* info,
                                 GdkPixbuf* first) {
  HwebpAnimation* animation = g_object_new(hwebp_animation_get_type(), NULL);
  animation->file = g_bytes_ref(file);
  animation->info = *info;
  animation->first = g_object_ref(first);
  return &animation->parent;
}
