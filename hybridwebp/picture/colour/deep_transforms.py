"""Converts deep samples through a profile, with imagecodecs' copy of lcms."""

import imagecodecs
import numpy as np

from hybridwebp.picture.arrays import Samples, recoloured, rounded
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.cicp import BT709, SRGB_CICP, Cicp
from hybridwebp.picture.colour.light import every_level, srgb_levels
from hybridwebp.picture.pixels import Deep

LINEAR_SRGB = (BT709, 8)
LCMS_SPACES = {profiles.RGB: "rgb", profiles.GREY: "gray", profiles.CMYK: "cmyk"}
# With a curve that shows this dark level brighter than that, 8 bits would band. Gamma 1.8 shows it
# as 20, SMPTE 240M's curve as 33, and no curve at all as 71.
DARK_LEVEL, MOST_SHOWN_LEVEL = 16 / 255, 36 / 255


def transformed(samples: Samples, profile: bytes, target: Cicp = SRGB_CICP) -> Samples:
    """To RGB of the same type. Raises ValueError for a profile that cannot be used."""
    try:
        return imagecodecs.cms_transform(
            samples,
            profile,
            profiles.cicp_profile(target),
            colorspace=LCMS_SPACES[profile[profiles.SPACE]],
            outcolorspace="rgb",
            planar=False,
            flags=imagecodecs.CMS.FLAGS.NOOPTIMIZE,  # Its shortcuts lose the shadows.
        )
    except imagecodecs.CmsError as error:
        raise ValueError(error) from error


def through_profile(deep: Deep, profile: bytes, target: Cicp = SRGB_CICP) -> Deep:
    return recoloured(deep, lambda band: transformed(band, profile, target))


def grey_light(levels: Samples, profile: bytes) -> Samples:
    greys = levels.astype(np.float32)[None]
    if profile[profiles.SPACE] == profiles.RGB:
        greys = np.dstack([greys] * 3)
    return transformed(greys, profile, LINEAR_SRGB)[0, :, 1]


def through_curve(deep: Deep, profile: bytes) -> Deep:
    """Gives each channel sRGB's curve in place of the one that the profile has for greys."""
    return recoloured(deep, rounded(srgb_levels(grey_light(every_level(), profile))).take)


def would_band(profile: bytes) -> bool:
    black, dark = srgb_levels(grey_light(np.array([0, DARK_LEVEL]), profile))
    return bool(dark - black > MOST_SHOWN_LEVEL)
