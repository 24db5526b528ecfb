#include "library/animation.h"

#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"
#include "base/spans.h"
#include "lossless/reel/decode.h"
#include "lossy/clip.h"

// A lossy file with alpha has both coders.
struct HwPlayer {
  const HwJob* job;
  HwReelDecoder* reel;
  HwClip* clip;
  HwSpan reel_pieces, clip_pieces;  // Those that are left.
};

HwPlayer* HwNewPlayer(const HwJob* job, const HwFile* file) {
  HwPlayer* player = calloc(1, sizeof(*player));
  if (!player) return NULL;
  player->job = job;
  const int lossless = job->header.flags & HW_FLAG_LOSSLESS;
  int failed = 0;
  if (HwFindChunks(file, lossless ? kColourTag : kAlphaTag,
                   &player->reel_pieces)) {
    player->reel =
        HwNewReelDecoder(job, lossless ? HwChannelCount(&job->header) : 1);
    failed = !player->reel;
  }
  if (!lossless) {
    HwFindChunks(file, kColourTag, &player->clip_pieces);
    failed |= !(player->clip = HwNewClip(job));
  }
  if (failed) HwFreePlayer(player);
  return failed ? NULL : player;
}

void HwFreePlayer(HwPlayer* player) {
  if (!player) return;
  if (player->reel) HwFreeReelDecoder(player->reel);
  if (player->clip) HwFreeClip(player->clip);
  free(player);
}

// The parser has seen that each piece has room for its checksum.
static HwStatus DecodePiece(HwPlayer* player, int is_lossy,
                            const HwCanvas* canvas) {
  HwSpan piece;
  uint32_t stated, found;
  if (!HwTakePiece(is_lossy ? &player->clip_pieces : &player->reel_pieces, 0,
                   &piece))
    return HW_DAMAGED;
  memcpy(&stated, piece.data, sizeof(stated));
  piece = (HwSpan){piece.data + sizeof(stated), piece.size - sizeof(stated)};
  const HwStatus status =
      is_lossy ? HwDecodeNextOfClip(player->clip, piece, canvas, &found)
               : HwDecodeNextOfReel(player->reel, piece, canvas, &found);
  if (status != HW_OK) return status;
  return HwChecksumsMatch(found, stated) ? HW_OK : HW_BAD_CHECKSUM;
}

HwStatus HwPlayNext(HwPlayer* player, const HwCanvas* canvas) {
  if (HwIsCancelled(player->job)) return HW_CANCELLED;
  HwStatus status = player->reel ? DecodePiece(player, 0, canvas) : HW_OK;
  if (status == HW_OK && player->clip) status = DecodePiece(player, 1, canvas);
  return status;
}
