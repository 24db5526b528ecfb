"""What the user wants made of a picture before it is coded."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hybridwebp.errors import OptionError
from hybridwebp.format.header import MAX_SIDE
from hybridwebp.format.options import check_choice, check_number
from hybridwebp.picture.colour.cicp import Cicp, specified, unknown_part
from hybridwebp.picture.geometry import Rectangle, Size

METADATA_CHOICES = ("all", "icc", "none")
DEPTHS = (8, 16)
MOST_IN_TIMING = 2**31 - 1
# The parts of each setting that is a tuple, with their least values, and the greatest of any.
TUPLES = {
    "cicp": ({"primaries": 0, "transfer": 0}, 255),
    "crop": ({"x": 0, "y": 0, "width": 1, "height": 1}, MAX_SIDE),
    "resize": ({"width": 0, "height": 0}, MAX_SIDE),
    "fit": ({"width": 0, "height": 0}, 2**31),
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
    metadata: str | None = None  # By default "all" if lossless, and otherwise "icc".
    depth: int | None = None  # By default the source's, and 16 for HDR.
    cicp: Cicp | None = None  # Overrules whatever the source says about its colour.
    crop: Rectangle | None = None
    resize: Size | None = None
    fit: Size | None = None
    durations: float | tuple[float, ...] | None = None  # These two overrule an animation's own.
    loop: int | None = None
    lossless: bool = False
    exact: bool = False  # The colour under transparent pixels matters.
    keeps_unrounded: bool = False  # A PSNR is to be measured.
    plain: bool = False  # Only what format 1 holds: 8 bits, a profile, EXIF and XMP.

    def __post_init__(self) -> None:
        if self.metadata is not None:
            check_choice("metadata", self.metadata, METADATA_CHOICES)
        if self.depth is not None and self.depth not in DEPTHS:
            raise OptionError(f"depth must be 8 or 16, not {self.depth!r}")
        for name in TUPLES:
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, _whole_numbers(name, given))
            if getattr(self, name) == (0, 0) and name != "cicp":
                raise OptionError(f"{name} needs a width or a height that is not 0")
        if (given := self.durations) is not None:
            if isinstance(given, Iterable):
                object.__setattr__(self, "durations", given := tuple(given))
            for each in given if isinstance(given, tuple) else [given]:
                check_number("a duration", each, 0, MOST_IN_TIMING, whole=False)
        if self.loop is not None:
            check_number("loop", self.loop, 0, MOST_IN_TIMING)
        if self.resize and self.fit:
            raise OptionError("give only one of --resize and --fit")
        if self.cicp and (part := unknown_part(specified(*self.cicp))):
            raise OptionError(f"cicp names {part} of H.273, which is not supported")

    @property
    def keeps_all_metadata(self) -> bool:
        return self.metadata == "all" or (self.metadata is None and self.lossless)

    @property
    def keeps_hidden(self) -> bool:
        return self.exact or self.lossless
