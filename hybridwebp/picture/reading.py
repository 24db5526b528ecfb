"""Reads a picture file."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, BinaryIO, NamedTuple, TypeAlias, TypeGuard, cast

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.animation import NoSuchFrameError
from hybridwebp.picture.geometry import SIDEWAYS, Dpi, Size
from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.metadata.kept import Changes, truthful
from hybridwebp.picture.preparation import Picture, Wishes, picture_of
from hybridwebp.picture.readers.choice import ANIMATED_FORMATS, PREFIX_BYTES, read_file
from hybridwebp.picture.readers.labels import labels_of
from hybridwebp.picture.readers.pillow import read_current_frame
from hybridwebp.picture.readers.source import Source

File: TypeAlias = str | os.PathLike[str] | IO[bytes]


def is_file(given: object) -> TypeGuard[File]:
    return isinstance(given, str | os.PathLike) or hasattr(given, "read")


@contextmanager
def opened(file: File | bytes) -> Iterator[BinaryIO]:
    """Takes a path, a binary file or its contents, and gives a stream that can seek.

    Whatever goes wrong meanwhile is a PictureError, which gives the cause but not the name.
    """
    with blaming_the_picture(), ExitStack() as stack:
        if isinstance(file, bytes):
            file = io.BytesIO(file)
        elif isinstance(file, str | os.PathLike):
            file = stack.enter_context(Path(file).open("rb"))
        elif getattr(file, "closed", False) or isinstance(file.read(0), str):
            raise PictureError("the file must be open, in binary mode")
        can_seek = hasattr(file, "seekable") and file.seekable()
        yield cast(BinaryIO, file) if can_seek else io.BytesIO(file.read())


def read_source(file: File | bytes, frame: int | None = None) -> Source:
    with opened(file) as stream:
        return read_file(stream, frame)


def count_pages(path: Path) -> int:
    """An animation is one page. So is a bad file, whose turn to fail is still to come."""
    with suppress(PictureError, OSError), opened(path if path.is_file() else b"") as stream:
        try:
            if not re.match(ANIMATED_FORMATS, stream.read(PREFIX_BYTES), re.DOTALL):
                read_file(stream, 2**31)  # Each reader counts before it decodes.
        except NoSuchFrameError as error:
            return error.count
    return 1


def read_picture(file: File | bytes, frame: int | None = None, **wishes: Any) -> Picture:
    """Takes the fields of Wishes."""
    checked = Wishes(**wishes)
    with blaming_the_picture():
        return picture_of(read_source(file, frame), checked)


def read_still(file: File, **wishes: Any) -> Picture:
    if (picture := read_picture(file, **wishes)).animation:
        raise PictureError("it is an animation, and only a still can be used here")
    return picture


class Description(NamedTuple):
    size: Size
    mode: str
    depth: int
    dpi: Dpi | None
    metadata: dict[str, bytes]


def describe_jpeg(headers: bytes) -> Description:
    """What `read_picture` gives with all metadata, for a JPEG whose scans may have no data."""
    from hybridwebp.picture.readers.jpeg import open_headers

    with blaming_the_picture():
        image, bits = open_headers(headers)
        pixel = read_current_frame(Image.new(image.mode, (1, 1)), labels_of(image))
        picture = picture_of(replace(pixel, loss=None), Wishes(lossless=True, metadata="all"))
    size, metadata = image.size, picture.metadata
    if pixel.orientation in SIDEWAYS:
        metadata = truthful(metadata, Changes(size=(size := size[::-1])), [])
    return Description(size, picture.mode, 16 if bits > 8 else 8, picture.dpi, metadata)
