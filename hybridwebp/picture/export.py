"""Saves a decoded image in an everyday format, with the look it had."""

import io
from collections.abc import Mapping
from typing import Any, NamedTuple

from PIL import Image

from hybridwebp.errors import PictureError

ALL_MODES = ("L", "LA", "RGB", "RGBA")


class Format(NamedTuple):
    modes: tuple[str, ...]
    metadata_style: str | None = None  # How Pillow takes metadata for it, if it holds any.
    settings: Mapping[str, Any] = {}


_JPEG = Format(("L", "RGB"), "plain", {"quality": 95, "subsampling": 0})
_TIFF = Format(ALL_MODES, "tiff")
FORMATS = {
    "png": Format(ALL_MODES, "png", {"compress_level": 3}),
    "jpg": _JPEG,
    "jpeg": _JPEG,
    "tif": _TIFF,
    "tiff": _TIFF,
    "webp": Format(("RGB", "RGBA"), "plain", {"lossless": True, "exact": True}),
    "avif": Format(("RGB", "RGBA"), "plain", {"quality": 95, "subsampling": "4:4:4"}),
    "ppm": Format(("RGB",)),
    "pgm": Format(("L",)),
    "pnm": Format(("L", "RGB")),
    "bmp": Format(("L", "RGB")),
    "tga": Format(ALL_MODES),
    "qoi": Format(("RGB", "RGBA")),
}
UNCOMPRESSED = ("tif", "tiff", "ppm", "pgm", "pnm", "bmp", "tga")
ROW_PADDING, HEADER_ROOM = 3, 1 << 16


class _NamedBuffer(io.BytesIO):
    """Given a name in place of a format, Pillow imports only the plugin that it needs."""

    name: str


def _saved(image: Image.Image, suffix: str, settings: Mapping[str, Any]) -> bytes:
    buffer = _NamedBuffer()
    buffer.name = f"picture.{suffix}"
    if suffix in UNCOMPRESSED:
        # A buffer that grows step by step leaves copies of itself on the heap.
        buffer.seek(image.height * (image.width * len(image.mode) + ROW_PADDING) + HEADER_ROOM)
        buffer.write(b"\0")
        buffer.seek(0)
    image.save(buffer, **settings)
    if suffix in UNCOMPRESSED:
        buffer.truncate()
    return buffer.getvalue()


def _superseded(old: Image.Image, new: Image.Image) -> Image.Image:
    if new is not old:
        old.close()  # Frees its pixels, whoever still refers to it.
    return new


def _in_mode(image: Image.Image, modes: tuple[str, ...], notes: list[str]) -> Image.Image:
    if image.mode in modes:
        return image
    has_alpha = image.mode.endswith("A")
    if has_alpha and "RGBA" not in modes:
        transparency = image.getchannel("A").point(range(255, -1, -1))
        if transparency.getbbox():
            notes.append("the output format has no transparency: laid the picture on white")
            image.paste("white", mask=transparency)
        del transparency
    choices = ("RGBA",) * has_alpha + (image.mode.removesuffix("A"), "RGB", "L")
    return _superseded(image, image.convert(next(mode for mode in choices if mode in modes)))


def export(image: Image.Image, suffix: str) -> tuple[bytes, list[str]]:
    """The file's bytes, and what the format could not hold. Uses `image` up, to save memory."""
    target, settings = FORMATS[suffix], dict[str, Any]()
    notes: list[str] = []
    try:
        if image.info:
            from hybridwebp.picture.export_metadata import carry_metadata

            settled, settings = carry_metadata(image, target.metadata_style, notes)
            image = _superseded(image, settled)
            image.info = {}
        image = _in_mode(image, target.modes, notes)
        return _saved(image, suffix, {**target.settings, **settings}), notes
    except MemoryError:
        raise
    except Exception as error:  # Writers refuse sizes and metadata each in their own way.
        raise PictureError(f"cannot write it as {suffix}: {error}") from error
