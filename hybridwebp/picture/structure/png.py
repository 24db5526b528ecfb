"""The chunks of a PNG."""

import struct
from collections.abc import Iterator


def png_chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """The kind of each, and all of it. Stops at a damaged one: the decoder says if that matters."""
    rest, kind = memoryview(data)[8:], b""
    while len(rest) >= 12 and kind != b"IEND":
        size, kind = struct.unpack_from(">I4s", rest)
        if not kind.isalpha() or 12 + size > len(rest):
            return
        yield kind, rest[: 12 + size]
        rest = rest[12 + size :]
