"""Finds the reader for a file."""

import importlib
from typing import BinaryIO, Protocol, cast

from PIL import UnidentifiedImageError

from hybridwebp.errors import PictureError
from hybridwebp.picture.limits import damaged
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.signatures import PREFIX_BYTES, Format, check_not_refused, identify
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import read_at


class Reader(Protocol):
    """A module in this package."""

    def read(self, file: BinaryIO, frame: int | None) -> Source: ...

    def is_misread_by_pillow(self, file: BinaryIO) -> bool: ...


def _reader(known: Format) -> Reader:
    return cast(Reader, importlib.import_module(f"{__package__}.{known.reader}"))


def is_misread_by_pillow(file: BinaryIO) -> bool:
    known = identify(read_at(file, 0, PREFIX_BYTES))
    return bool(known and known.reader and _reader(known).is_misread_by_pillow(file))


def read_file(file: BinaryIO, frame: int | None) -> Source:
    check_not_refused(prefix := read_at(file, 0, PREFIX_BYTES))
    known = identify(prefix)
    try:
        return (_reader(known) if known and known.reader else pillow).read(file, frame)
    except UnidentifiedImageError as error:
        if known:
            raise damaged(f"its {known.name} header cannot be read") from error
        raise PictureError("not a picture, or not in a format that can be read") from error
