"""What the user wants made of a picture before it is coded."""

from dataclasses import dataclass
from typing import Any

from hybridwebp.errors import OptionError
from hybridwebp.format.header import MAX_SIDE
from hybridwebp.format.options import check_choice, check_number
from hybridwebp.picture.colour.cicp import Cicp, specified, unknown_part
from hybridwebp.picture.geometry import Rectangle

METADATA_CHOICES = ("all", "icc", "none")
DEPTHS = (8, 16)
# The parts of each setting that is a tuple, with their least values, and the greatest of any.
TUPLES = {
    "cicp": ({"primaries": 0, "transfer": 0}, 255),
    "crop": ({"x": 0, "y": 0, "width": 1, "height": 1}, MAX_SIDE),
    "resize": ({"width": 0, "height": 0}, MAX_SIDE),
}


def _whole_numbers(name: str, given: Any) -> tuple[int, ...]:
    parts, greatest = TUPLES[name]
    if not isinstance(given, tuple | list) or len(given) != len(parts):
        raise OptionError(f"{name} must be ({', '.join(parts)}), not {given!r}")
    for (part, least), value in zip(parts.items(), given, strict=True):
        check_number(f"the {part} of {name}", value, least, greatest)
    return tuple(map(int, given))


@dataclass(frozen=True)
class Wishes:
    metadata: str = "icc"
    depth: int | None = None  # By default the source's if lossless, 16 for HDR, and otherwise 8.
    cicp: Cicp | None = None  # Overrules whatever the source says about its colour.
    crop: Rectangle | None = None
    resize: tuple[int, int] | None = None
    lossless: bool = False
    plain: bool = False  # Only what format 1 holds: 8 bits, a profile, EXIF and XMP.

    def __post_init__(self) -> None:
        check_choice("metadata", self.metadata, METADATA_CHOICES)
        if self.depth is not None and self.depth not in DEPTHS:
            raise OptionError(f"depth must be 8 or 16, not {self.depth!r}")
        for name in TUPLES:
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, _whole_numbers(name, given))
        if self.resize == (0, 0):
            raise OptionError("resize needs a width or a height that is not 0")
        if self.cicp and (part := unknown_part(specified(*self.cicp))):
            raise OptionError(f"cicp names {part} of H.273, which is not supported")
