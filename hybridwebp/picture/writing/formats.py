"""What each output format holds."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hybridwebp.picture.pixels import MODES


class Format(NamedTuple):
    modes: tuple[str, ...]
    family: str | None = None  # Formats of one family take their metadata in the same way.
    settings: Mapping[str, Any] = {}
    holds_depth: bool = False
    holds_dpi: bool = False
    has_quality: bool = False
    moves: bool = False


_OPAQUE, _COLOURED = ("L", "RGB"), ("RGB", "RGBA")
_JPEG = Format(_OPAQUE, "jpeg", {"quality": 95, "subsampling": 0}, holds_dpi=True, has_quality=True)
_TIFF = Format(MODES, "tiff", holds_depth=True, holds_dpi=True)
_PNG = Format(MODES, "png", {"compress_level": 3}, holds_depth=True, holds_dpi=True, moves=True)
FORMATS = {
    "png": _PNG,
    "apng": _PNG,
    "jpg": _JPEG,
    "jpeg": _JPEG,
    "tif": _TIFF,
    "tiff": _TIFF,
    "webp": Format(
        _COLOURED, "webp", {"lossless": True, "exact": True}, has_quality=True, moves=True
    ),
    "avif": Format(
        _COLOURED, "avif", {"quality": 95, "subsampling": "4:4:4"}, has_quality=True, moves=True
    ),
    "gif": Format(_COLOURED, moves=True),
    "ppm": Format(("RGB",), holds_depth=True),
    "pgm": Format(("L",), holds_depth=True),
    "pnm": Format(_OPAQUE, holds_depth=True),
    "bmp": Format(_OPAQUE, holds_dpi=True),
    "tga": Format(MODES),
    "qoi": Format(_COLOURED),
}
LAID_ON_WHITE = "the output format has no transparency: laid the picture on white"


def nearest_mode(mode: str, target: Format) -> str:
    choices = [mode, "RGBA"] * mode.endswith("A") + [mode.removesuffix("A"), "RGB", "L"]
    return next(choice for choice in choices if choice in target.modes)
