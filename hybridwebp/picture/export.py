"""Saves a decoded picture in an everyday format, with the look it had."""

import io
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels, size_of
from hybridwebp.picture.writing.formats import FORMATS as FORMATS
from hybridwebp.picture.writing.formats import LAID_ON_WHITE, Format, nearest_mode

SQUARE_TOLERANCE = 0.01
UNCOMPRESSED = ("ppm", "pgm", "pnm", "bmp", "tga")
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


def _in_mode(image: Image.Image, mode: str, notes: list[str]) -> Image.Image:
    if image.mode == mode:
        return image
    if image.mode.endswith("A") and not mode.endswith("A"):
        transparency = image.getchannel("A").point(range(255, -1, -1))
        if transparency.getbbox():
            notes.append(LAID_ON_WHITE)
            image.paste("white", mask=transparency)
        del transparency
    return _superseded(image, image.convert(mode))


def _described(picture: Picture, target: Format, notes: list[str]) -> tuple[Pixels, dict[str, Any]]:
    """The pixels to save, and the settings with which Pillow says the rest."""
    pixels, settings = picture.pixels, dict(target.settings)
    if picture.metadata or picture.cicp or picture.depth == 16:
        from hybridwebp.picture.writing.colour import settle_for
        from hybridwebp.picture.writing.metadata import metadata_settings

        pixels, colour = settle_for(picture, target, notes)
        settings |= metadata_settings(picture.metadata, colour.cicp, target.family, notes)
        if colour.profile:
            settings["icc_profile"] = colour.profile
    if picture.depth == 16 and not target.holds_depth:
        notes.append("the output format has only 8 bits: rounded the picture's 16 bits")
    if picture.dpi and target.holds_dpi:
        settings["dpi"] = picture.dpi
    elif picture.dpi and not math.isclose(*picture.dpi, rel_tol=SQUARE_TOLERANCE):
        notes.append("the output format cannot hold the resolution: the picture will look squashed")
    return pixels, settings


def turned_upright(picture: Picture) -> Picture:
    """The Pillow plugin stores pixels as it gets them, beside the caller's EXIF."""
    if "exif" not in picture.metadata:
        return picture
    from hybridwebp.picture.geometry import turned_dpi, upright
    from hybridwebp.picture.metadata.exif import orientation_of
    from hybridwebp.picture.metadata.kept import Changes, truthful

    try:
        orientation = orientation_of(picture.metadata["exif"])
    except ValueError:
        return picture
    if (pixels := upright(picture.pixels, orientation)) is picture.pixels:
        return picture
    metadata = truthful(picture.metadata, Changes(size=size_of(pixels)), [])
    dpi = turned_dpi(picture.dpi, orientation)
    return replace(picture, pixels=pixels, metadata=metadata, dpi=dpi)


def export(picture: Picture, suffix: str, quality: int | None = None) -> tuple[bytes, list[str]]:
    """The file's bytes, and what the format could not hold. Uses the pixels up, to save memory."""
    target, notes = FORMATS[suffix], list[str]()
    mode = nearest_mode(picture.mode, target)
    try:
        pixels, settings = _described(picture, target, notes)
        if quality is not None:
            settings |= {"quality": quality, "lossless": False, "exact": False}
        if target.family == "tiff":
            from hybridwebp.picture.writing import tiff

            return tiff.saved(pixels, settings), notes
        if not isinstance(pixels, Image.Image):
            from hybridwebp.picture.writing import deep

            return deep.saved(deep.in_mode(pixels, mode, notes), target.family, settings), notes
        if isinstance(picture.pixels, Image.Image):
            _superseded(picture.pixels, pixels)
        pixels.info = {}
        return _saved(_in_mode(pixels, mode, notes), suffix, settings), notes
    except MemoryError:
        raise
    except Exception as error:  # Writers refuse sizes and metadata each in their own way.
        raise PictureError(f"cannot write it as {suffix}: {error}") from error
