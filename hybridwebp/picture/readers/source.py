"""What every reader returns."""

from dataclasses import dataclass, replace
from typing import Any

from hybridwebp.picture.geometry import SIDEWAYS, upright
from hybridwebp.picture.metadata import Dpi
from hybridwebp.picture.pixels import Pixels

Info = dict[Any, Any]

COLOUR_KEYS = ("cicp", "icc_profile", "srgb", "adobe_rgb", "gamma", "chromaticity")
CMYK_LOSS = "CMYK is converted to RGB"


@dataclass(frozen=True)
class Source:
    """One frame's samples at their full depth, with straight alpha, and what is said about them."""

    pixels: Pixels
    info: Info  # COLOUR_KEYS, "exif", "xmp" and captions.CAPTION_KEYS, where the file has them.
    orientation: int = 1  # EXIF's number for how the pixels still lie.
    dpi: Dpi | None = None
    loss: str | None = None  # Why these are not the file's own samples, if they are not.
    notes: tuple[str, ...] = ()

    def turned(self) -> "Source":
        dpi = turned_dpi(self.dpi, self.orientation)
        return replace(self, pixels=upright(self.pixels, self.orientation), orientation=1, dpi=dpi)


def turned_dpi(dpi: Dpi | None, orientation: int) -> Dpi | None:
    return (dpi[1], dpi[0]) if dpi and orientation in SIDEWAYS else dpi


def without_colour(info: Info) -> Info:
    return {key: value for key, value in info.items() if key not in COLOUR_KEYS}
