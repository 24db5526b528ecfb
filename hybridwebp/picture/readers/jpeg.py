"""JPEG. Pillow refuses one of 12 bits, and one that lacks only its end marker."""

import random
import re
from collections.abc import Iterator
from typing import BinaryIO

from PIL import Image, UnidentifiedImageError

from hybridwebp.errors import PictureError
from hybridwebp.picture.limits import check_room, damaged
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_of
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import read_at, size_of_file, spliced

END_OF_IMAGE, START_OF_SCAN, FIRST_RESTART = b"\xff\xd9", 0xDA, 0xD0
START_OF_FRAME = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
PROGRESSIVE = (0xC2, 0xC6, 0xCA, 0xCE)
MARKER_WITH_DATA = rb"\xff[\xc0-\xcf\xda-\xfe]"
COEFFICIENTS = 64
NOISE_BYTES = 256


def _segments(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The marker of each, where its data starts, and that data."""
    position, marker = 0, re.compile(MARKER_WITH_DATA)
    while found := marker.search(data, position):
        start = found.end() + 2
        position = found.end() + int.from_bytes(data[found.end() : start])
        yield found[0][1], start, data[start:position]


def _lacks_its_end(file: BinaryIO) -> bool:
    if read_at(file, max(size_of_file(file) - 2, 0)) == END_OF_IMAGE:
        return False
    data = read_at(file)  # Phones put more after the end.
    scans = (start for marker, start, _ in _segments(data) if marker == START_OF_SCAN)
    return data.find(END_OF_IMAGE, next(scans, 0)) < 0


def _has_every_scan(data: bytes) -> bool:
    """Whether the last bit of each coefficient of each component has had its turn."""
    missing, is_progressive = set(), False
    for marker, _, body in _segments(data):
        if marker in START_OF_FRAME:
            missing = {(part, index) for part in body[6::3] for index in range(COEFFICIENTS)}
            is_progressive = marker in PROGRESSIVE
        elif marker == START_OF_SCAN:
            first, last, bits = body[-3:] if is_progressive else (0, COEFFICIENTS - 1, 0)
            if not bits & 15:
                parts = body[1:-3:2]
                missing -= {(part, index) for part in parts for index in range(first, last + 1)}
    return not missing


def _mended(file: BinaryIO) -> BinaryIO:
    """With an end marker, if no pixel is missing: then it cannot matter what comes before that."""
    data = read_at(file).removesuffix(b"\xff")
    whole, noise = range(len(data)), random.Random(0).randbytes(NOISE_BYTES).replace(b"\xff", b"")
    restarts = b"".join(noise + bytes((0xFF, FIRST_RESTART + number)) for number in range(8))
    ended, padded = (spliced(file, [whole, ending + END_OF_IMAGE]) for ending in (b"", restarts))
    if not _has_every_scan(data) or Image.open(ended).tobytes() != Image.open(padded).tobytes():
        raise damaged("the JPEG ends before its last pixels")
    return ended


def _read_deep(file: BinaryIO, frame: int | None) -> Source | None:
    data = read_at(file)
    header = next((part for part in _segments(data) if part[0] in START_OF_FRAME), None)
    if not header or header[2][:1] in (b"", b"\x08"):
        return None
    import imagecodecs

    from hybridwebp.picture.readers.samples import source_of, usual_layout

    _, start, body = header
    # Told that it has 8 bits, Pillow reads the rest of the headers.
    image = Image.open(spliced(file, [range(start), b"\x08", range(start + 1, len(data))]))
    check_room(*image.size)
    choose_frame(1, frame)
    if image.mode == "CMYK":
        raise PictureError(f"CMYK in a JPEG of {body[0]} bits is not supported")
    if _lacks_its_end(file):
        raise damaged("the JPEG has no end")
    samples = imagecodecs.jpeg8_decode(data)
    return source_of(samples, usual_layout(samples, 2 ** body[0] - 1), labels_of(image))


def is_misread_by_pillow(file: BinaryIO) -> bool:
    return _lacks_its_end(file)


def read(file: BinaryIO, frame: int | None) -> Source:
    try:
        return pillow.read(file, frame)
    except UnidentifiedImageError:
        if source := _read_deep(file, frame):
            return source
        raise
    except OSError as error:
        if "truncated" not in str(error):
            raise
    return pillow.read(_mended(file), frame)
