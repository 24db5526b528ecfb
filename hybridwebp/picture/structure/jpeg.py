"""The segments of a JPEG."""

import re
from typing import NamedTuple

END_OF_IMAGE, START_OF_SCAN, NUMBER_OF_LINES = 0xD9, 0xDA, 0xDC
START_OF_FRAME = {*range(0xC0, 0xD0), 0xF7} - {0xC4, 0xC8, 0xCC}
PROGRESSIVE = (0xC2, 0xC6, 0xCA, 0xCE)
AFTER_SCANS = {0xC4, 0xDB, NUMBER_OF_LINES, 0xDD, *range(0xE0, 0xF0), 0xFE}
JPEG_MARKER = re.compile(rb"\xff[^\0\xd0-\xd7\xff]")
COEFFICIENTS = 64


class Segment(NamedTuple):
    marker: int
    start: int  # Of its body.
    body: bytes


class Jpeg(NamedTuple):
    segments: list[Segment]
    end: int  # After its end marker. Without one, where what follows can be no part of it.
    has_every_scan: bool


def jpeg_parts(data: bytes, position: int = 0) -> Jpeg:
    segments: list[Segment] = []
    missing: set[tuple[int, int]] = set()  # The coefficients whose last bit is yet to come.
    is_progressive = is_whole = False
    while found := JPEG_MARKER.search(data, position):
        marker, start = found[0][1], found.end() + 2
        stop = found.end() + int.from_bytes(data[found.end() : start])
        if marker == END_OF_IMAGE:
            return Jpeg(segments, found.end(), is_whole)
        if is_whole and not (marker in AFTER_SCANS and data[stop : stop + 1] == b"\xff"):
            return Jpeg(segments, found.start(), is_whole)
        if marker < 0xC0 or marker == 0xD8:  # These have no length.
            position = found.end()
            continue
        segments.append(Segment(marker, start, body := data[start:stop]))
        position = stop
        if marker in START_OF_FRAME:
            missing = {(part, index) for part in body[6:18:3] for index in range(COEFFICIENTS)}
            is_progressive = marker in PROGRESSIVE
        elif marker == START_OF_SCAN and len(body) > 3:
            first, last, bits = body[-3:] if is_progressive else (0, COEFFICIENTS - 1, 0)
            parts = b"" if bits & 15 else body[1:-3:2][:4]
            missing -= {(part, index) for part in parts for index in range(first, last + 1)}
            is_whole = not missing
    return Jpeg(segments, len(data), is_whole)
