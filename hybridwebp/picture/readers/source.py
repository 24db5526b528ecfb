"""What every reader returns."""

from dataclasses import dataclass, replace
from typing import Any

from hybridwebp.picture.animation import Animation
from hybridwebp.picture.geometry import SIDEWAYS, Dpi, Size, turned_dpi, upright
from hybridwebp.picture.pixels import Pixels, depth_of, size_of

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
    is_widened: bool = False  # The file has 8 bits, and these have 16 only to spare a rounding.
    has_palette: bool = False
    is_copy: bool = False  # It was made in memory, maybe from a part of what `info` describes.
    attachments: tuple[str, ...] = ()  # As `attachments_of` names them.
    animation: Animation | None = None  # All the frames, each of the form of `pixels`.

    @property
    def depth(self) -> int:
        return 8 if self.is_widened else depth_of(self.pixels)

    @property
    def upright_size(self) -> Size:
        width, height = size_of(self.pixels)
        return (height, width) if self.orientation in SIDEWAYS else (width, height)

    def playing(self, animation: Animation) -> "Source":
        return replace(self, pixels=animation.at(0), animation=animation, has_palette=False)

    def turned(self) -> "Source":
        dpi = turned_dpi(self.dpi, self.orientation)
        return replace(self, pixels=upright(self.pixels, self.orientation), orientation=1, dpi=dpi)


def without_colour(info: Info) -> Info:
    return {key: value for key, value in info.items() if key not in COLOUR_KEYS}
