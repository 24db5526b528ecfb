#include "library/models.h"

#include "base/checksum.h"
#include "legacy/legacy.h"
#include "lossy/lossy.h"

#if !defined(HW_BUILT_IN_MODELS)
const HwSpan kHwBuiltInModels[kNewestModel + 1] = {{NULL, 0}};
#endif

// A number means one file for ever. HwLegacyLoadModel has no other check.
static const uint32_t kReleasedHashes[] = {
    [1] = 0xaee36ee4u, [2] = 0xd8da77cdu, [3] = 0xcbaa5b8du};
_Static_assert(sizeof(kReleasedHashes) == (kNewestModel + 1) * sizeof(uint32_t),
               "every released model needs its hash");

const char* HwCheckModelAs(int number, const uint8_t* data, size_t size,
                           uint32_t* hash) {
  const char* fault = NULL;
  if (number == kLegacyModel) {
    *hash = HwCrc32(data, size);
  } else {
    fault = HwCheckModel(data, size, hash);
  }
  if (fault || number == HW_OWN_MODEL) return fault;
  const int is_released = number >= kLegacyModel && number <= kNewestModel &&
                          *hash == kReleasedHashes[number];
  return is_released ? NULL : "it is not the released model of its number";
}

static int Holds(const HwDecoder* decoder, int number) {
  return number == kLegacyModel ? !!decoder->job.legacy_model
                                : !!decoder->models[number];
}

static HwStatus LoadReleased(HwDecoder* decoder, int number, HwSpan file) {
  if (Holds(decoder, number)) return HW_OK;
  if (!file.data) return HW_NEEDS_MODEL;
  if (number == kLegacyModel) {
    decoder->job.legacy_model = HwLegacyLoadModel(file.data, file.size);
  } else {
    decoder->models[number] = HwLoadModel(file.data);
  }
  return Holds(decoder, number) ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwAddModel(HwDecoder* decoder, int number, const uint8_t* data,
                    size_t size) {
  uint32_t hash;
  if (!decoder || !data || HwCheckModelAs(number, data, size, &hash))
    return HW_BAD_ARGUMENT;
  if (number != HW_OWN_MODEL)
    return LoadReleased(decoder, number, (HwSpan){data, size});
  HwFreeModel((HwModel*)decoder->own_model);
  decoder->own_model = HwLoadModel(data);
  return decoder->own_model ? HW_OK : HW_OUT_OF_MEMORY;
}

HwStatus HwFindModel(HwDecoder* decoder, HwJob* job) {
  const int number = HwModelNumber(&job->header);
  if (number == 0) return HW_OK;
  if (number == HW_OWN_MODEL) {
    job->model = decoder->own_model;
    return job->model && HwHashOf(job->model) == job->header.model_hash
               ? HW_OK
               : HW_NEEDS_OWN_MODEL;
  }
  // These go unchecked, since a decoder's build blanks the encoder's tables.
  const HwStatus status =
      LoadReleased(decoder, number, kHwBuiltInModels[number]);
  job->legacy_model = decoder->job.legacy_model;
  job->model = decoder->models[number];
  return status;
}

void HwFreeModels(HwDecoder* decoder) {
  HwLegacyFreeModel((HwLegacyModel*)decoder->job.legacy_model);
  for (int number = 0; number <= kNewestModel; ++number)
    HwFreeModel((HwModel*)decoder->models[number]);
  HwFreeModel((HwModel*)decoder->own_model);
}
