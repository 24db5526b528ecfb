"""Reads a picture file."""

import io
from pathlib import Path
from typing import Any

from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.preparation import Picture, Wishes, picture_of
from hybridwebp.picture.readers.choice import read_file


def read_picture(
    path: str | Path | bytes, frame: int | None = None, metadata: str = "icc", **wishes: Any
) -> Picture:
    """Takes a file's path or contents, and the fields of Wishes.

    A PictureError gives the cause, not the name.
    """
    checked = Wishes(metadata, **wishes)
    with (
        blaming_the_picture(),
        io.BytesIO(path) if isinstance(path, bytes) else Path(path).open("rb") as file,
    ):
        source = read_file(file if file.seekable() else io.BytesIO(file.read()), frame)
        return picture_of(source, checked)
