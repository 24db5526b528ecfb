"""The chunks of a PNG."""

import struct
import zlib
from collections.abc import Iterator

Chunks = list[tuple[bytes, memoryview]]

SIGNATURE = b"\x89PNG\r\n\x1a\n"
# Its number; width, height, left and top; seconds, as a fraction; disposal; whether it blends.
FRAME_CONTROL = struct.Struct(">5I2H2B")


def png_chunk(kind: bytes, body: bytes) -> bytes:
    crc = zlib.crc32(body, zlib.crc32(kind))
    return b"".join([len(body).to_bytes(4), kind, body, crc.to_bytes(4)])


def animation_role(kinds: list[bytes]) -> tuple[bool, bool]:
    """Whether it is animated, and if so whether its still picture is left out of that."""
    early = kinds[: kinds.index(b"IDAT")] if b"IDAT" in kinds else []
    return b"acTL" in early, b"acTL" in early and b"fcTL" not in early


def png_chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """The kind of each, and all of it. Stops at a damaged one: the decoder says if that matters."""
    rest, kind = memoryview(data)[8:], b""
    while len(rest) >= 12 and kind != b"IEND":
        size, kind = struct.unpack_from(">I4s", rest)
        if not kind.isalpha() or 12 + size > len(rest):
            return
        yield kind, rest[: 12 + size]
        rest = rest[12 + size :]
