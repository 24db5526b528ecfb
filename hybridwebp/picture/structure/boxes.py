"""The nested boxes that AVIF, HEIC, JPEG XL and JPEG 2000 files are made of."""

import struct
from collections.abc import Iterator

Box = tuple[bytes, memoryview]  # Its kind, and its contents.

TO_THE_END, LONG_SIZE = 0, 1
# The bytes that come before the first child, in boxes that start with fields of their own.
PREAMBLES = {b"meta": 4, b"stsd": 8, b"av01": 78}


def boxes(data: bytes | memoryview) -> Iterator[Box]:
    """Stops at a damaged one, and leaves it to the decoder whether that matters."""
    rest = memoryview(data)
    while len(rest) >= 8:
        (size, kind), start = struct.unpack_from(">I4s", rest), 8
        if size == LONG_SIZE:
            size, start = int.from_bytes(rest[8:16]), 16
        elif size == TO_THE_END:
            size = len(rest)
        if size < start:
            return
        yield kind, rest[start:size]
        rest = rest[size:]


def inside(data: bytes | memoryview, *path: bytes) -> memoryview:
    """The contents of the first box at that path: empty, if there is none."""
    contents = memoryview(data)
    for wanted in path:
        found = (body for kind, body in boxes(contents) if kind == wanted)
        contents = next(found, memoryview(b""))[PREAMBLES.get(wanted, 0) :]
    return contents
