"""Reads a picture file."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

from hybridwebp.picture.attachments import attachments_of
from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.preparation import Picture, Wishes, picture_of
from hybridwebp.picture.readers.choice import read_file
from hybridwebp.picture.readers.source import Source


def read_source(path: str | Path | bytes, frame: int | None = None) -> Source:
    """Takes a file's path or contents. A PictureError gives the cause, not the name."""
    with (
        blaming_the_picture(),
        io.BytesIO(path) if isinstance(path, bytes) else Path(path).open("rb") as file,
    ):
        whole = file if file.seekable() else io.BytesIO(file.read())
        attachments = attachments_of(whole)  # First, so that the bytes and the pixels never add up.
        return replace(read_file(whole, frame), attachments=attachments)


def read_picture(path: str | Path | bytes, frame: int | None = None, **wishes: Any) -> Picture:
    """Takes the fields of Wishes."""
    checked = Wishes(**wishes)
    with blaming_the_picture():
        return picture_of(read_source(path, frame), checked)
