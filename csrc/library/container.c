#include "library/container.h"

#include <string.h>

#include "base/checksum.h"
#include "base/spans.h"

enum {
  kGraph1HeaderSize = 30,
  kPaperHeaderSize = 35,
  kLosslessHeaderSize = 23,
  kLossyHeaderSize = 26,
  kOwnModelHeaderSize = 30
};

const uint8_t kHwMagic[4] = {0x89, 'H', 'W', 'P'};

static uint32_t Read16(const uint8_t* p) { return p[0] | (uint32_t)p[1] << 8; }
static uint32_t Read32(const uint8_t* p) {
  return Read16(p) | Read16(p + 2) << 16;
}

static float ReadFloat(const uint8_t* p) {
  float value;
  memcpy(&value, p, sizeof(value));
  return value;
}

static int InRange(int value, int low, int high) {
  return value >= low && value <= high;
}

// Tells a foreign, a truncated and a damaged file apart, for any version.
static HwStatus CheckBytes(const uint8_t* bytes, size_t size) {
  if (size == 0) return HW_TRUNCATED;
  if (memcmp(bytes, kHwMagic,
             size < sizeof(kHwMagic) ? size : sizeof(kHwMagic))) {
    return HW_FOREIGN;
  }
  if (size <= kVersionOffset) return HW_TRUNCATED;
  const int intact =
      HwChecksumsMatch(HwCrc32(bytes + kVersionOffset, size - kVersionOffset),
                       Read32(bytes + kCrcOffset));
  const size_t stated_size = Read32(bytes + kSizeOffset);
  if (size < stated_size && !intact) return HW_TRUNCATED;
  return size == stated_size && intact ? HW_OK : HW_BAD_CRC;
}

static HwStatus ParsePaperFields(const uint8_t* bytes, size_t size,
                                 HwHeader* header) {
  if (size < kPaperHeaderSize) return HW_DAMAGED;
  if (header->model > HW_MODEL_DCT) return HW_NEWER;
  header->samples = bytes[30];
  header->rho = ReadFloat(bytes + 31);
  const int valid = InRange(header->samples, 1, HW_MAX_SAMPLES) &&
                    header->rho >= 0 && header->rho <= HW_MAX_RHO;
  return valid ? HW_OK : HW_DAMAGED;
}

static HwStatus ParseVersion1(const uint8_t* bytes, size_t size,
                              HwHeader* header) {
  if (size < kGraph1HeaderSize) return HW_DAMAGED;
  *header = (HwHeader){
      .version = 1,
      .profile = bytes[13],
      .flags = bytes[14],
      .width = Read16(bytes + 15),
      .height = Read16(bytes + 17),
      .tile_mb_rows = Read16(bytes + 19),
      .K = bytes[21],
      .method = bytes[22],
      .quality = Read16(bytes + 23),
      .model = bytes[25],
      .checksum = Read32(bytes + 26),
      .depth = 8,
  };
  const int paper = header->profile == HW_PROFILE_PAPER;
  const int known_flags = HW_FLAG_GREY | HW_FLAG_ALPHA |
                          (paper ? HW_FLAG_OWN_ENGINE | HW_FLAG_LAGRANGIAN : 0);
  if (header->profile > HW_PROFILE_GRAPH || header->flags & ~known_flags) {
    return HW_NEWER;
  }
  if (!InRange(header->width, 1, HW_MAX_VP8_SIDE) ||
      !InRange(header->height, 1, HW_MAX_VP8_SIDE) ||
      header->tile_mb_rows == 0 || header->K > 16) {
    return HW_DAMAGED;
  }
  if (paper) return ParsePaperFields(bytes, size, header);
  return header->model == kLegacyModel ? HW_OK : HW_NEWER;
}

static HwStatus ParseVersion2(const uint8_t* bytes, size_t size,
                              HwHeader* header) {
  if (size < kLosslessHeaderSize) return HW_DAMAGED;
  const int lossless = bytes[13] & HW_FLAG_LOSSLESS;
  if (!lossless && size < kLossyHeaderSize) return HW_DAMAGED;
  *header = (HwHeader){
      .version = 2,
      .profile = HW_PROFILE_GRAPH,
      .flags = bytes[13] & ~(kPsnrFlag | kDeepFlag),
      .tune = bytes[13] & kPsnrFlag ? HW_TUNE_PSNR : HW_TUNE_PERCEPTUAL,
      .depth = bytes[13] & kDeepFlag ? 16 : 8,
      .width = Read16(bytes + 14),
      .height = Read16(bytes + 16),
      .K = bytes[18] & 31,
      .method = bytes[18] >> 5,
      .quality = lossless ? HW_BEST_QUALITY : Read16(bytes + 23),
      .model = lossless ? 0 : bytes[25],
      .checksum = Read32(bytes + 19),
  };
  const int flags = header->flags;
  const int known_flags =
      HW_FLAG_GREY | HW_FLAG_ALPHA | HW_FLAG_LOSSLESS |
      (lossless ? 0 : HW_FLAG_OWN_ENGINE | HW_FLAG_FULL_CHROMA | HW_FLAG_GRAIN);
  if (flags & ~known_flags) return HW_NEWER;
  if (header->model == HW_OWN_MODEL) {
    if (size < kOwnModelHeaderSize) return HW_DAMAGED;
    header->model_hash = Read32(bytes + kLossyHeaderSize);
  } else if (!lossless &&
             !InRange(header->model, kLegacyModel + 1, kNewestModel)) {
    return HW_NEWER;
  }
  if (header->width == 0 || header->height == 0 || header->K > 16 ||
      header->method > 6 || header->quality > HW_BEST_QUALITY ||
      (flags & HW_FLAG_GREY && flags & HW_FLAG_FULL_CHROMA)) {
    return HW_DAMAGED;
  }
  header->tile_mb_rows = (header->height + 15) / 16;
  return HW_OK;
}

static size_t HeaderSize(const HwHeader* header) {
  if (header->version == 2) {
    if (header->model == HW_OWN_MODEL) return kOwnModelHeaderSize;
    return header->flags & HW_FLAG_LOSSLESS ? kLosslessHeaderSize
                                            : kLossyHeaderSize;
  }
  return header->profile == HW_PROFILE_PAPER ? kPaperHeaderSize
                                             : kGraph1HeaderSize;
}

int HwModelNumber(const HwHeader* header) {
  return header->profile == HW_PROFILE_GRAPH ? header->model : 0;
}

int HwTakeChunk(int version, HwSpan* rest, HwSpan* contents) {
  if (rest->size == 0) return -1;
  const int tag = rest->data[0];
  HwSpan after = {rest->data + 1, rest->size - 1};
  if (!HwTakePiece(&after, version == 2 && tag == kColourTag, contents))
    return -1;
  *rest = after;
  return tag;
}

int HwFindChunks(const HwFile* file, int tag, HwSpan* found) {
  HwSpan rest = file->chunks, contents;
  int count = 0;
  for (int next;
       (next = HwTakeChunk(file->header.version, &rest, &contents)) >= 0;) {
    if (next == tag) found[count++] = contents;
  }
  return count;
}

static int ParseCicp(HwSpan chunk, HwMetadata* metadata) {
  if (chunk.size != 2) return 0;
  metadata->primaries = chunk.data[0];
  metadata->transfer = chunk.data[1];
  return metadata->primaries && metadata->transfer;
}

static int ParseResolution(HwSpan chunk, HwMetadata* metadata) {
  if (chunk.size != 4 && chunk.size != 8) return 0;
  const float x = metadata->dpi_x = ReadFloat(chunk.data);
  const float y = metadata->dpi_y = ReadFloat(chunk.data + chunk.size - 4);
  return x > 0 && x <= kMaxDpi && y > 0 && y <= kMaxDpi;
}

// Returns 0 if the chunk is damaged.
static int ParseMetadata(int tag, HwSpan chunk, HwFile* file) {
  if (tag == 'i') file->metadata.icc_profile = chunk;
  if (tag == 'e') file->metadata.exif = chunk;
  if (tag == 'x') file->metadata.xmp = chunk;
  if (tag == 'n') file->engine_name = chunk;
  if (file->header.version == 1) return 1;
  if (tag == 'p') file->metadata.iptc = chunk;
  if (tag == 't') file->metadata.text = chunk;
  if (tag == 'c') return ParseCicp(chunk, &file->metadata);
  return tag != 'r' || ParseResolution(chunk, &file->metadata);
}

static int MayHoldJpeg(const HwHeader* header) {
  return (header->flags & ~HW_FLAG_GREY) == HW_FLAG_LOSSLESS;
}

static int ParseTiming(HwSpan rest, HwFile* file) {
  const uint64_t frames = HwTakeNumber(&rest), loop = HwTakeNumber(&rest);
  if (frames < 2 || frames > rest.size || (frames | loop) > INT32_MAX) return 0;
  file->timing = (HwTiming){frames, loop, rest};
  for (uint64_t i = 0; i < frames; ++i) {
    const uint64_t duration = HwTakeNumber(&rest);
    if (duration > INT32_MAX) return 0;
    file->duration += duration;
  }
  return rest.data && rest.size == 0;
}

// Whether a coder's chunk has a piece for each frame, with room for a checksum.
static int HasEveryFrame(const HwFile* file, HwSpan rest) {
  if (file->timing.frames == 1) return 1;
  HwSpan piece;
  for (int i = 0; i < file->timing.frames; ++i) {
    if (!HwTakePiece(&rest, 0, &piece) || piece.size < sizeof(uint32_t))
      return 0;
  }
  return rest.size == 0;
}

static HwStatus ParseChunks(HwFile* file) {
  const HwHeader* header = &file->header;
  size_t colours = 0, alphas = 0;
  HwSpan rest = file->chunks, contents;
  for (int tag, is_first = 1;
       (tag = HwTakeChunk(header->version, &rest, &contents)) >= 0;
       is_first = 0) {
    if (tag == kColourTag || tag == kAlphaTag) {
      ++*(tag == kColourTag ? &colours : &alphas);
      if (!HasEveryFrame(file, contents)) return HW_DAMAGED;
    } else if (tag == kFramesTag && header->version == 2 && is_first) {
      if (!ParseTiming(contents, file)) return HW_DAMAGED;
    } else if (tag == kJpegTag && MayHoldJpeg(header) && is_first) {
      const HwStatus status = HwParseJpegPayload(header, contents, &file->jpeg);
      if (status != HW_OK) return status;
    } else if (!InRange(tag, 'a', 'z')) {
      return HW_NEWER;  // Only lower-case chunks may be skipped.
    } else if (!ParseMetadata(tag, contents, file)) {
      return HW_DAMAGED;
    }
  }
  const size_t tiles = file->jpeg.size ? 0 : HwTileCount(header);
  const int complete = rest.size == 0 && colours == tiles &&
                       alphas == (HwHasAlphaChunks(header) ? tiles : 0);
  return complete ? HW_OK : HW_DAMAGED;
}

HwStatus HwParseFile(const uint8_t* bytes, size_t size, HwFile* file) {
  *file = (HwFile){.timing.frames = 1};
  HwStatus status = CheckBytes(bytes, size);
  if (status != HW_OK) return status;
  const int version = bytes[kVersionOffset];
  if (version > HW_FORMAT_VERSION) return HW_NEWER;
  if (version == 0) return HW_DAMAGED;
  status = version == 1 ? ParseVersion1(bytes, size, &file->header)
                        : ParseVersion2(bytes, size, &file->header);
  if (status != HW_OK) return status;
  const size_t start = HeaderSize(&file->header);
  file->chunks = (HwSpan){bytes + start, size - start};
  return ParseChunks(file);
}
