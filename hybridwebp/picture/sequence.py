"""Reads a caller's images, arrays or files as the frames of one animation."""

import pickle
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sized
from dataclasses import replace
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.animation import Animation, Frame, as_browsers_time
from hybridwebp.picture.colour.description import SRGB, declared_colour
from hybridwebp.picture.limits import blaming_the_picture, check_frames
from hybridwebp.picture.pixels import Pixels, size_of
from hybridwebp.picture.readers.frames import frames_of, uniform
from hybridwebp.picture.readers.in_memory import read_current_frame, read_image
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.reading import is_file, read_source

DEFAULT_DURATION = 40


class _Spool:
    """Keeps on disk what an iterator gives only once."""

    def __init__(self) -> None:
        self._file, self._starts = tempfile.TemporaryFile(), list[int]()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, pixels: Pixels) -> None:
        self._starts.append(self._file.tell())
        pickle.dump(pixels.copy(), self._file)  # Not of Pillow's class for its format.

    def __iter__(self) -> Iterator[Pixels]:
        for start in self._starts:
            self._file.seek(start)
            yield pickle.load(self._file)


def every_frame(images: Iterable[Image.Image]) -> Iterator[Image.Image]:
    """Each image is left where it was."""
    for image in images:
        if not getattr(image, "is_animated", False):
            yield image
            continue
        start = image.tell()
        for index in frames_of(image):
            image.seek(index)
            yield image
        image.seek(start)


def _read(each: Any, turn: bool) -> Source:
    if is_file(each):
        source = read_source(each)
    elif getattr(each, "is_animated", False):  # One image, which an iterator moves along.
        source = read_current_frame(each, None)
        source = replace(source, info=source.info | {"duration": each.info.get("duration", 0)})
    else:
        source = read_image(each, None)
    return source.turned() if turn else source


def _check_likeness(first: Source, source: Source, index: int) -> None:
    """A frame that says nothing of its colour is taken to be like the first."""
    if source.animation:
        raise PictureError(f"frame {index} is an animation itself")
    if (size := size_of(source.pixels)) != (usual := size_of(first.pixels)):
        raise PictureError("frame {} is {}x{}, but the first is {}x{}".format(index, *size, *usual))
    if declared_colour(source.info, []) not in (SRGB, declared_colour(first.info, [])):
        raise PictureError(f"frame {index} is in another colour space than the first")


@blaming_the_picture()
def read_sequence(given: Iterable[Any], turn: bool = True) -> Source:
    """The first frame's labels stand for all."""
    spool = None if isinstance(given, Sized) else _Spool()
    first, durations = None, list[float]()
    for index, source in enumerate(_read(each, turn) for each in given):
        first = first or replace(source, pixels=source.pixels.copy())
        _check_likeness(first, source, index)
        check_frames(size_of(source.pixels), index + 1)
        first = replace(
            first,
            loss=first.loss or source.loss,
            notes=tuple(dict.fromkeys(first.notes + source.notes)),
            attachments=tuple(dict.fromkeys(first.attachments + source.attachments)),
        )
        durations.append(source.info.get("duration", DEFAULT_DURATION))
        if spool:
            spool.append(source.pixels)
    if not first:
        raise PictureError("there are no frames")
    if len(times := list(as_browsers_time(durations))) == 1:
        return first

    def frames() -> Iterator[Frame]:
        return map(Frame, spool or (_read(each, turn).pixels for each in given), times)

    return first.playing(uniform(Animation(frames, len(times), 0), keeps_alpha=True))
