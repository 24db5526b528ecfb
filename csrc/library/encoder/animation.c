// Takes an animation's frames to the coders that its settings name, and makes
// the file.

#include <stdlib.h>

#include "library/encoder/alpha.h"
#include "library/encoder/choices.h"
#include "library/encoder/container.h"
#include "library/encoder/hidden.h"
#include "library/encoder/search.h"
#include "lossless/encoder/reel.h"
#include "lossy/encoder/clip.h"

typedef struct {
  HwEncoder* encoder;
  const HwSettings* settings;
  const HwAnimation* animation;
  HwPixels shape;  // The first frame that was read, whose samples are gone.
  int duration;    // Of the last.
} Source;

// One way through the frames, which makes one file.
typedef struct {
  const HwSettings* settings;
  HwJob job;
  HwReelEncoder* reel;  // For all channels, or for alpha beside a clip.
  HwClipEncoder* clip;
  HwBuffer durations, colours, alphas;
} Pass;

static HwStatus ReadFrame(void* context, int index, HwPicture* picture) {
  Source* source = context;
  const HwAnimation* animation = source->animation;
  *picture = (HwPicture){.metadata = animation->metadata};
  const HwPixels *pixels = &picture->pixels, *shape = &source->shape;
  HwStatus status = animation->read(animation->state, index, &picture->pixels,
                                    &source->duration);
  if (status == HW_OK) status = HwCheckPicture(source->settings, picture);
  if (status != HW_OK) return status;
  if (!shape->width) source->shape = *pixels;
  const int fits =
      pixels->width == shape->width && pixels->height == shape->height &&
      pixels->channels == shape->channels && pixels->depth == shape->depth;
  return fits && source->duration >= 0 ? HW_OK : HW_BAD_ARGUMENT;
}

static HwStatus AppendPiece(void* buffer, HwSpan bytes, uint32_t checksum) {
  HwBuffer* chunk = buffer;
  HwAppendLength(chunk, sizeof(checksum) + bytes.size);
  HwAppendBytes(chunk, &checksum, sizeof(checksum));
  HwAppendBytes(chunk, bytes.data, bytes.size);
  return chunk->failed ? HW_OUT_OF_MEMORY : HW_OK;
}

// The first frame decides the chroma.
static HwStatus StartCoders(HwEncoder* encoder, const HwPixels* first,
                            int lossless, int quality, Pass* pass) {
  const HwHeader header =
      HwHeaderFor(encoder, pass->settings, first, lossless, quality);
  const HwStatus status = HwStartJob(&encoder->decoder, &header, &pass->job);
  if (status != HW_OK) return status;
  if (!lossless) {
    const HwLossySettings lossy =
        HwChooseLossy(encoder, pass->settings, first, &pass->job);
    pass->clip = HwNewClipEncoder(&pass->job, &lossy,
                                  (HwFrameSink){AppendPiece, &pass->colours});
    if (!pass->clip) return HW_OUT_OF_MEMORY;
    if (!HwHasAlpha(first)) return HW_OK;
  }
  pass->reel = HwNewReelEncoder(&pass->job, lossless ? first->channels : 1);
  return pass->reel ? HW_OK : HW_OUT_OF_MEMORY;
}

static HwStatus AddExactly(Pass* pass, const HwPixels* pixels,
                           HwBuffer* chunk) {
  HwBytes bytes;
  uint32_t checksum;
  HwStatus status = HwAddToReel(pass->reel, pixels, &bytes, &checksum);
  if (status == HW_OK)
    status = AppendPiece(chunk, (HwSpan){bytes.data, bytes.size}, checksum);
  free(bytes.data);
  return status;
}

static HwStatus AddFrame(Pass* pass, const HwPixels* pixels, int duration) {
  if (!pass->clip) return AddExactly(pass, pixels, &pass->colours);
  HwStatus status = HwAddToClip(pass->clip, pixels, duration);
  if (status != HW_OK || !pass->reel) return status;
  const HwPixels alpha =
      HwExtractAlpha(pixels, pass->settings->alpha_quality, 1);
  status = alpha.samples ? AddExactly(pass, &alpha, &pass->alphas)
                         : HW_OUT_OF_MEMORY;
  free((void*)alpha.samples);
  return status;
}

// Points `pixels` at a copy without its hidden colours, if it has any. The
// caller frees `*copy`.
static HwStatus EraseHidden(const HwSettings* settings, int lossless,
                            HwPixels* pixels, void** copy) {
  if (settings->exact || settings->lossless || !HwHasHiddenPixels(pixels))
    return HW_OK;
  if (!(*copy = HwCopySamples(pixels))) return HW_OUT_OF_MEMORY;
  (lossless ? HwBlackenHidden : HwFlattenHidden)(pixels);
  return HW_OK;
}

static HwStatus WriteFile(const Source* source, const Pass* pass,
                          HwBytes* file) {
  if (pass->durations.failed) return HW_OUT_OF_MEMORY;
  const HwAnimation* animation = source->animation;
  const HwBytes durations = pass->durations.bytes;
  const HwContents contents = {
      pass->job.header,
      animation->metadata,
      source->encoder->engine_name,
      .colours = &pass->colours.bytes,
      .alphas = &pass->alphas.bytes,
      .colour_count = 1,
      .alpha_count = HwHasAlphaChunks(&pass->job.header),
      .timing = {animation->frames,
                 animation->loop,
                 {durations.data, durations.size}}};
  return HwWriteFile(&contents, file);
}

// Gives up with HW_UNREACHABLE once the frames take over `most_bytes`.
static HwStatus EncodeAs(Source* source, int lossless, int quality,
                         size_t most_bytes, HwBytes* file) {
  *file = (HwBytes){0};
  Pass pass = {.settings = source->settings};
  HwStatus status = HW_OK;
  for (int i = 0; i < source->animation->frames && status == HW_OK; ++i) {
    HwPicture frame;
    void* copy = NULL;
    status = ReadFrame(source, i, &frame);
    HwAppendLength(&pass.durations, source->duration);
    if (status == HW_OK)
      status = EraseHidden(pass.settings, lossless, &frame.pixels, &copy);
    if (status == HW_OK && i == 0)
      status =
          StartCoders(source->encoder, &frame.pixels, lossless, quality, &pass);
    if (status == HW_OK)
      status = HwIsCancelled(&pass.job)
                   ? HW_CANCELLED
                   : AddFrame(&pass, &frame.pixels, source->duration);
    if (status == HW_OK && pass.colours.bytes.size > most_bytes)
      status = HW_UNREACHABLE;
    free(copy);
  }
  if (status == HW_OK && pass.clip) status = HwEndClip(pass.clip);
  if (pass.clip) HwFreeClipEncoder(pass.clip);
  if (pass.reel) HwFreeReelEncoder(pass.reel);
  if (status == HW_OK) status = WriteFile(source, &pass, file);
  free(pass.durations.bytes.data);
  free(pass.colours.bytes.data);
  free(pass.alphas.bytes.data);
  return status;
}

static HwStatus EncodeAt(void* context, int quality, HwBytes* file) {
  Source* source = context;
  return EncodeAs(source, source->settings->lossless, quality, SIZE_MAX, file);
}

// Puts the lossless file in `file` if it has at most so many bytes. Filmed
// frames pass those so soon that every animation is worth trying.
static HwStatus TryRival(Source* source, size_t most_bytes, HwEncoded* file) {
  HwBytes rival;
  const HwStatus status =
      EncodeAs(source, 1, HW_BEST_QUALITY, most_bytes, &rival);
  const int wins = status == HW_OK && rival.size <= most_bytes;
  free(wins ? file->data : rival.data);
  if (wins) file->data = rival.data, file->size = rival.size;
  return status == HW_UNREACHABLE ? HW_OK : status;
}

static HwStatus EncodeFrames(Source* source, HwEncoded* file) {
  const HwSettings* settings = source->settings;
  const HwSubject subject = {EncodeAt, ReadFrame, source,
                             &source->encoder->decoder};
  if (!HwAllowsRival(source->encoder, settings))
    return HwMeetTarget(&subject, settings, file);
  if (settings->size) {
    const HwStatus status = TryRival(source, settings->size, file);
    file->has_room_to_spare = !!file->data;
    return status != HW_OK || file->data
               ? status
               : HwMeetTarget(&subject, settings, file);
  }
  HwStatus status = HwMeetTarget(&subject, settings, file);
  if (status == HW_OK || status == HW_UNREACHABLE)
    status = TryRival(source, file->data ? file->size : SIZE_MAX, file);
  if (status != HW_OK) HwFreeEncoded(file);
  return status;
}

HwStatus HwEncodeAnimation(HwEncoder* encoder, const HwSettings* settings,
                           const HwAnimation* animation, HwEncoded* file) {
  if (file) *file = (HwEncoded){0};
  if (!encoder || !animation || !file || HwCheckSettings(settings) ||
      !animation->read || animation->frames < 1 || animation->loop < 0)
    return HW_BAD_ARGUMENT;
  Source source = {encoder, settings, .animation = animation};
  if (animation->frames > 1) {
    return settings->profile == HW_PROFILE_PAPER ? HW_CANNOT_ANIMATE
                                                 : EncodeFrames(&source, file);
  }
  HwPicture still;
  const HwStatus status = ReadFrame(&source, 0, &still);
  return status == HW_OK ? HwEncodeStill(encoder, settings, &still, file)
                         : status;
}
