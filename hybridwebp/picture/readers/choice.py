"""Finds the reader for a file, a Pillow image or an array."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, Protocol

from PIL import Image, UnidentifiedImageError

from hybridwebp.errors import PictureError
from hybridwebp.picture.limits import damaged
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame, frames_of
from hybridwebp.picture.readers.signatures import PREFIX_BYTES, check_not_refused, identify
from hybridwebp.picture.readers.source import COLOUR_KEYS, Info, Source, without_colour

# Pillow's names for the formats that have a reader here.
DOUBTED_FORMATS = ("PNG", "JPEG", "TIFF", "AVIF", "HEIF", "JXL", "JPEG2000", "PPM")


class Reader(Protocol):
    """A module in this package."""

    def read(self, file: BinaryIO, frame: int | None) -> Source: ...

    def is_misread_by_pillow(self, file: BinaryIO) -> bool: ...


def _prefix(file: BinaryIO) -> bytes:
    file.seek(0)
    return file.read(PREFIX_BYTES)


def _reader(module: str) -> Reader:
    reader: Any = importlib.import_module(f"{__package__}.{module}")
    return reader  # type: ignore[no-any-return]


def read_file(file: BinaryIO, frame: int | None) -> Source:
    check_not_refused(prefix := _prefix(file))
    known = identify(prefix)
    try:
        return (_reader(known.reader) if known else pillow).read(file, frame)
    except UnidentifiedImageError as error:
        if known:
            raise damaged(f"its {known.name} header cannot be read") from error
        raise PictureError("not a picture, or not in a format that can be read") from error


@contextmanager
def _file_behind(image: Any) -> Iterator[BinaryIO | None]:
    """The file that the image was opened from, if that can still be had."""
    is_fresh = bool(getattr(image, "tile", None))
    for file in (getattr(image, "fp", None) if is_fresh else None, getattr(image, "_fp", None)):
        try:
            position = file.tell()  # type: ignore[union-attr]
        except (AttributeError, ValueError):  # Pillow has closed or dropped it.
            continue
        assert file is not None
        try:
            yield file
        finally:
            file.seek(position)
        return
    reopened = None
    with suppress(OSError, TypeError):
        if (path := Path(image.filename)).is_file():
            reopened = path.open("rb")
    try:
        yield reopened
    finally:
        if reopened:
            reopened.close()


def _is_as_opened(image: Image.Image, file: BinaryIO) -> bool:
    """Whether nobody has drawn on the image, or shrunk it in place."""
    file.seek(0)
    fresh = Image.open(file)
    if getattr(image, "_im", None) is None:
        return fresh.size == image.size or image.tell() > 0
    if fresh.tell() != image.tell():
        fresh.seek(image.tell())
    fresh.load()
    return (fresh.size, fresh.tobytes()) == (image.size, image.tobytes())


def _second_opinion(image: Image.Image, frame: int | None) -> tuple[Source, bool] | None:
    """Reads the image's file anew if Pillow gets it wrong, and says if the pixels still apply."""
    if image.format not in DOUBTED_FORMATS:
        return None
    with _file_behind(image) as file:
        known = file and identify(_prefix(file))
        if not file or not known or not _reader(known.reader).is_misread_by_pillow(file):
            return None
        return read_file(file, frame), _is_as_opened(image, file)


def _in_colour_of(source: Source, info: Info) -> Source:
    colour_info = {key: info[key] for key in COLOUR_KEYS if key in info}
    return replace(source, info=without_colour(source.info) | colour_info)


def _reconciled(edited: Source, original: Source) -> Source:
    """Edited pixels are still in the file's colour space, unless they were given another."""
    profile = edited.info.get("icc_profile")
    if profile and profile != original.info.get("icc_profile"):
        return edited
    return _in_colour_of(edited, original.info)


def read_image(image: Any, frame: int | None) -> Source:
    if not isinstance(image, Image.Image):
        from hybridwebp.picture.readers.samples import read_array

        choose_frame(1, frame)
        return read_array(image)
    if not (opinion := _second_opinion(image, frame)):
        return pillow.read_image(image, frame)
    original, applies = opinion
    return original if applies else _reconciled(pillow.read_image(image, frame), original)


def read_current_frame(image: Image.Image, colour_info: Info | None) -> Source:
    """`colour_info` stands in for what the image says about its colour."""
    frames = frames_of(image) if image.format in DOUBTED_FORMATS else []
    opinion = image.tell() in frames and _second_opinion(image, frames.index(image.tell()))
    if not opinion:
        return pillow.read_current_frame(image, colour_info)
    original, applies = opinion
    source = original if applies else _reconciled(pillow.read_current_frame(image), original)
    return source if colour_info is None else _in_colour_of(source, colour_info)
