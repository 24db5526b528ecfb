"""Writes APNG, WebP and AVIF a frame at a time.

Pillow's writers of the first two hold every frame. So what has changed in each is saved as a still,
and its data is wrapped here.
"""

import struct
from collections.abc import Callable, Iterator
from itertools import count
from typing import IO, NamedTuple

import numpy as np
from PIL import Image

from hybridwebp.picture.animation import Animation, Cursor
from hybridwebp.picture.arrays import Samples, image_of
from hybridwebp.picture.pixels import Pixels, as_image, mode_of, size_of
from hybridwebp.picture.structure.heif import set_plays
from hybridwebp.picture.structure.png import FRAME_CONTROL, SIGNATURE, png_chunk, png_chunks

# Takes pixels, whether to add the metadata, and any more of Pillow's settings. Gives a file.
Save = Callable[..., bytes]

WEBP_FLAGS = {b"ICCP": 32, b"EXIF": 8, b"XMP ": 4}
WEBP_ALPHA, WEBP_ANIMATED, WEBP_UNBLENDED = 16, 2, 2


class Patch(NamedTuple):
    """The rectangle in which a frame differs from the one before. It is never empty."""

    samples: Samples
    changed: Samples  # For each of its pixels.
    left: int
    top: int
    duration: int

    @property
    def pixels(self) -> Pixels:
        return self.samples if self.samples.itemsize > 1 else image_of(self.samples)


def _extent(changed: Samples, axis: int) -> slice:
    """It starts at an even place, as WebP needs."""
    places = np.flatnonzero(changed.any(axis=1 - axis))
    return slice(int(places[0]) & ~1, int(places[-1]) + 1) if places.size else slice(0, 1)


def patches(animation: Animation) -> Iterator[Patch]:
    last: Samples | None = None
    for pixels, duration in animation:
        samples = np.atleast_3d(np.array(pixels))
        changed = np.full(samples.shape[:2], last is None)
        if last is not None:
            for channel in range(samples.shape[2]):  # Several times faster than `any` over them.
                changed |= samples[..., channel] != last[..., channel]
        box, last = (_extent(changed, 0), _extent(changed, 1)), samples
        yield Patch(samples[box], changed[box], box[1].start, box[0].start, duration)


def capped(number: int, most: int, what: str, notes: list[str]) -> int:
    if number > most:
        notes.append(f"the output format cannot hold over {most} {what}: wrote that")
    return min(number, most)


def _png_delay(duration: int, notes: list[str]) -> tuple[int, int]:
    """Seconds, as a fraction whose parts have 16 bits."""
    duration = capped(duration, 0xFFFF * 1000, "ms a frame", notes)
    unit = next(unit for unit in (1, 10, 100, 1000) if duration <= 0xFFFF * unit)
    return round(duration / unit), 1000 // unit


def write_png(file: IO[bytes], animation: Animation, save: Save, notes: list[str]) -> None:
    numbers = count()
    for index, patch in enumerate(patches(animation)):
        chunks = list(png_chunks(save(patch.pixels, not index)))
        data = b"".join(chunk[8:-4] for kind, chunk in chunks if kind == b"IDAT")
        if not index:
            file.write(SIGNATURE)
            file.writelines(chunk for kind, chunk in chunks if kind not in (b"IDAT", b"IEND"))
            file.write(png_chunk(b"acTL", struct.pack(">2I", animation.count, animation.loop)))
        place = *patch.changed.shape[::-1], patch.left, patch.top
        control = FRAME_CONTROL.pack(
            next(numbers), *place, *_png_delay(patch.duration, notes), 0, 0
        )
        file.write(png_chunk(b"fcTL", control))
        file.write(
            png_chunk(b"fdAT", next(numbers).to_bytes(4) + data)
            if index
            else png_chunk(b"IDAT", data)
        )
    file.write(png_chunk(b"IEND", b""))


def _riff(kind: bytes, body: bytes) -> bytes:
    return struct.pack("<4sI", kind, len(body)) + body + bytes(len(body) % 2)


def _webp_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    start = 12
    while start < len(data):
        kind, size = struct.unpack_from("<4sI", data, start)
        yield kind, data[start : (start := start + 8 + size + size % 2)]


def _triples(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(3, "little") for number in numbers)


def write_webp(file: IO[bytes], animation: Animation, save: Save, notes: list[str]) -> None:
    for index, patch in enumerate(patches(animation)):
        chunks = dict(_webp_chunks(save(pixels := patch.pixels, not index)))
        sides = _triples(*(side - 1 for side in size_of(pixels)))
        if not index:
            labels = {kind: chunks[kind] for kind in WEBP_FLAGS if kind in chunks}
            flags = sum(WEBP_FLAGS[kind] for kind in labels) | WEBP_ANIMATED
            flags |= WEBP_ALPHA * mode_of(pixels).endswith("A")
            file.write(_riff(b"RIFF", b"WEBP") + _riff(b"VP8X", struct.pack("<I", flags) + sides))
            plays = struct.pack("<4xH", capped(animation.loop, 0xFFFF, "plays", notes))
            file.write(labels.pop(b"ICCP", b"") + _riff(b"ANIM", plays))
        duration = _triples(capped(patch.duration, 0xFFFFFF, "ms a frame", notes))
        start = _triples(patch.left // 2, patch.top // 2) + sides + duration
        data = (chunks.get(kind, b"") for kind in (b"ALPH", b"VP8 ", b"VP8L"))
        file.write(_riff(b"ANMF", b"".join([start, bytes([WEBP_UNBLENDED]), *data])))
    file.writelines(labels.values())
    size = struct.pack("<I", file.tell() - 8)
    file.seek(4)
    file.write(size)


class Film(Image.Image):
    """An image that gets each frame when Pillow's writer seeks to it."""

    is_animated = True

    def __init__(self, animation: Animation) -> None:
        super().__init__()
        self.n_frames, self._cursor, self._index = animation.count, Cursor(animation.read), -1
        self.durations = [0] * animation.count
        self.seek(0)

    def tell(self) -> int:
        return self._index

    def seek(self, frame: int) -> None:
        if frame >= self.n_frames:
            raise EOFError
        if frame != self._index:
            pixels, duration = self._cursor.at(frame)
            image, self._index, self.durations[frame] = as_image(pixels), frame, max(duration, 1)
            self.im, self._mode, self._size = image.im, image.mode, image.size


def write_avif(file: IO[bytes], animation: Animation, save: Save, _notes: list[str]) -> None:
    """Its encoder holds the coded frames to the end."""
    film = Film(animation)
    data = bytearray(save(film, True, save_all=True, duration=film.durations))
    set_plays(data, animation.loop)
    file.write(data)
