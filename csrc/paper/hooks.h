// The functions that patches/ makes libwebp call. Those that return int give 0
// where libwebp should use its own transform.

#ifndef HYBRIDWEBP_PAPER_HOOKS_H_
#define HYBRIDWEBP_PAPER_HOOKS_H_

#include <stdint.h>

struct VP8Decoder;
struct VP8Encoder;

// `iterator` is a VP8EncIterator, whose struct has no tag to declare.
int HwHookForward(const void* iterator, int mode, const uint8_t* source,
                  const uint8_t* prediction, int16_t coefficients[16]);
int HwHookInverse(const void* iterator, int mode, const uint8_t* prediction,
                  const int16_t coefficients[16], uint8_t* out);
void HwHookEncoded(const void* iterator);
void HwHookAnalysed(struct VP8Encoder* encoder, int* histogram);

int HwHookResidual(const struct VP8Decoder* decoder, int mb_x, int block,
                   int has_coefficients, uint8_t* pixels);
void HwHookDecoded(const struct VP8Decoder* decoder, int mb_x, const uint8_t* y,
                   const uint8_t* u, const uint8_t* v);

#endif  // HYBRIDWEBP_PAPER_HOOKS_H_
