// The function that patches/ makes libwebp's lossless encoder call.

#ifndef HYBRIDWEBP_LOSSLESS_ENCODER_HOOKS_H_
#define HYBRIDWEBP_LOSSLESS_ENCODER_HOOKS_H_

struct WebPPicture;

// libwebp sizes its blocks by the picture. By a band's height they would be so
// small that its choices fit the noise. A picture that is no band of ours keeps
// its own height.
int HwHookWholeHeight(const struct WebPPicture* picture);

#endif  // HYBRIDWEBP_LOSSLESS_ENCODER_HOOKS_H_
