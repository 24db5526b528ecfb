"""The frames of an animation. They are made one at a time, and made again for each pass."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from hybridwebp.errors import PictureError
from hybridwebp.format.options import check_number
from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.pixels import Pixels

if TYPE_CHECKING:
    from hybridwebp.picture.picture import Picture
    from hybridwebp.picture.readers.source import Source

Item = TypeVar("Item")
Whole = TypeVar("Whole", "Picture", "Source")

# In milliseconds. Browsers show a frame that is no longer than the first for the second.
TOO_BRIEF, USUAL_DURATION = 10, 100


class NoSuchFrameError(PictureError):
    count: int  # How many there are.


class Frame(NamedTuple):
    pixels: Pixels  # All that is shown. The next frame may be drawn on it.
    duration: int  # In milliseconds.


@dataclass(frozen=True)
class Animation:
    read: Callable[[], Iterable[Frame]]
    count: int
    loop: int  # How many times it plays, or 0 for ever.

    def __iter__(self) -> Iterator[Frame]:
        with blaming_the_picture():
            yield from self.read()

    def at(self, index: int) -> Pixels:
        return next(islice(self, index, None)).pixels

    def changed(self, change: Callable[[Pixels], Pixels]) -> "Animation":
        return replace(self, read=lambda: (Frame(change(old), time) for old, time in self))

    def timed(self, durations: Iterable[int]) -> "Animation":
        times = list(durations)
        return replace(self, read=lambda: map(Frame, (each.pixels for each in self), times))


class Cursor(Generic[Item]):
    """Gives any frame, and the next one quickly."""

    def __init__(self, read: Callable[[], Iterable[Item]]) -> None:
        self._read, self._next = read, sys.maxsize

    def at(self, index: int) -> Item:
        if index < self._next:
            self._frames, self._next = iter(self._read()), 0
        skipped, self._next = index - self._next, sys.maxsize  # In case it fails.
        frame, self._next = next(islice(self._frames, skipped, None)), index + 1
        return frame


def check_frame(frame: int, count: int) -> int:
    check_number("frame", frame, 0, 2**31)
    if frame >= count:
        frames = "the only one is 0" if count == 1 else f"they run from 0 to {count - 1}"
        error = NoSuchFrameError(f"there is no frame {frame}: {frames}")
        error.count = count
        raise error
    return int(frame)


def rounded_times(milliseconds: Iterable[float]) -> Iterator[int]:
    """Their errors do not add up."""
    owed = 0.0
    for each in milliseconds:
        yield (whole := round(owed + each))
        owed += each - whole


def as_browsers_time(milliseconds: Iterable[float]) -> Iterator[int]:
    return rounded_times(each if each >= TOO_BRIEF + 1 else USUAL_DURATION for each in milliseconds)


def framewise(change: Callable[[Whole], Whole], whole: Whole) -> Whole:
    """Applies to each frame what is written for a still."""
    if not whole.animation:
        return change(whole)
    still = replace(whole, animation=None)
    animation = whole.animation.changed(lambda each: change(replace(still, pixels=each)).pixels)
    return replace(change(still), animation=animation)
