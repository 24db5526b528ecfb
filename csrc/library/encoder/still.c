// Takes one picture to the coders that its settings name, and makes the file.

#include <stdlib.h>
#include <string.h>

#include "library/encoder/alpha.h"
#include "library/encoder/choices.h"
#include "library/encoder/container.h"
#include "library/encoder/hidden.h"
#include "library/encoder/search.h"
#include "lossless/encoder/encode.h"
#include "paper/encoder/tiles.h"

typedef struct {
  HwEncoder* encoder;
  const HwSettings* settings;
  const HwPicture* picture;
  HwPixels pixels;  // The picture's, or a copy without its hidden colours.
  HwBytes rival;    // The lossless file, if it could be the smaller.
} Still;

// Completes the job's header. There is room for a colour and an alpha chunk
// for each tile.
static HwStatus EncodeChunks(const Still* still, HwJob* job, HwBytes* colours,
                             HwBytes* alphas) {
  const HwSettings* settings = still->settings;
  const HwPixels* pixels = &still->pixels;
  HwHeader* header = &job->header;
  if (header->profile == HW_PROFILE_PAPER)
    return HwEncodeTiles(job, settings, pixels, colours, alphas,
                         &header->checksum);
  if (header->flags & HW_FLAG_LOSSLESS)
    return HwEncodeLossless(job, pixels, colours, &header->checksum);
  const HwLossySettings lossy =
      HwChooseLossy(still->encoder, settings, pixels, job);
  const HwStatus status =
      HwEncodeLossy(job, &lossy, pixels, colours, &header->checksum);
  if (status != HW_OK || !HwHasAlpha(pixels)) return status;
  return HwEncodeAlpha(job, settings->alpha_quality, pixels, alphas);
}

static HwStatus EncodeAs(const Still* still, int lossless, int quality,
                         HwBytes* file) {
  const HwHeader header = HwHeaderFor(still->encoder, still->settings,
                                      &still->pixels, lossless, quality);
  *file = (HwBytes){0};
  const int tiles = HwTileCount(&header);
  HwBytes* chunks = calloc(2 * tiles, sizeof(*chunks));
  if (!chunks) return HW_OUT_OF_MEMORY;
  HwJob job;
  HwStatus status = HwStartJob(&still->encoder->decoder, &header, &job);
  if (status == HW_OK)
    status = EncodeChunks(still, &job, chunks, chunks + tiles);
  const HwContents contents = {
      job.header,
      still->picture->metadata,
      still->encoder->engine_name,
      .colours = chunks,
      .alphas = chunks + tiles,
      .colour_count = tiles,
      .alpha_count = HwHasAlphaChunks(&header) ? tiles : 0};
  if (status == HW_OK) status = HwWriteFile(&contents, file);
  for (int i = 0; i < 2 * tiles; ++i) free(chunks[i].data);
  free(chunks);
  return status;
}

static HwStatus EncodeAt(void* context, int quality, HwBytes* file) {
  const Still* still = context;
  const HwStatus status =
      EncodeAs(still, still->settings->lossless, quality, file);
  if (status == HW_OK && still->rival.data && still->rival.size <= file->size) {
    memcpy(file->data, still->rival.data, still->rival.size);
    file->size = still->rival.size;
  }
  return status;
}

static HwStatus ReadPicture(void* context, int index, HwPicture* picture) {
  (void)index;
  *picture = *((const Still*)context)->picture;
  return HW_OK;
}

HwStatus HwEncodeStill(HwEncoder* encoder, const HwSettings* settings,
                       const HwPicture* picture, HwEncoded* file) {
  Still still = {encoder, settings, picture, .pixels = picture->pixels};
  const int erases = !settings->exact && !settings->lossless &&
                     HwHasHiddenPixels(&still.pixels);
  void* copy = NULL;
  if (erases && !encoder->owns_samples &&
      !(copy = HwCopySamples(&still.pixels)))
    return HW_OUT_OF_MEMORY;
  if (erases) HwBlackenHidden(&still.pixels);
  HwStatus status = HW_OK;
  if (HwAllowsRival(encoder, settings) && HwHasFewColours(&still.pixels))
    status = EncodeAs(&still, 1, HW_BEST_QUALITY, &still.rival);
  if (erases) HwFlattenHidden(&still.pixels);
  if (status == HW_OK)
    status = HwMeetTarget(
        &(HwSubject){EncodeAt, ReadPicture, &still, &encoder->decoder},
        settings, file);
  free(still.rival.data);
  free(copy);
  return status;
}
