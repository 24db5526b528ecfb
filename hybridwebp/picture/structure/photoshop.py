"""The sections of a Photoshop document."""

import re
from collections.abc import Iterator
from typing import NamedTuple


class Photoshop(NamedTuple):
    palette: memoryview
    resources: dict[int, bytes]
    layers: int
    has_transparency: bool  # Whether the composite's first extra channel is that.
    composite: memoryview


def _photoshop_resources(rest: memoryview) -> Iterator[tuple[int, bytes]]:
    while len(rest) >= 12:
        start = 12 + (rest[6] & ~1)  # After a name, which is padded to an even length.
        size = int.from_bytes(rest[start - 4 : start])
        yield int.from_bytes(rest[4:6]), bytes(rest[start : start + size])
        rest = rest[start + size + size % 2 :]


def photoshop_parts(data: bytes) -> Photoshop:
    def split(rest: memoryview, size_bytes: int) -> tuple[memoryview, memoryview]:
        end = size_bytes + int.from_bytes(rest[:size_bytes])
        return rest[size_bytes:end], rest[end:]

    size_bytes = 4 * data[5]  # Version 2 is for large documents.
    palette, rest = split(memoryview(data)[26:], 4)
    resources, rest = split(rest, 4)
    section, composite = split(rest, size_bytes)
    layers, blocks = split(section, size_bytes)
    if not layers and (deep := re.search(rb"8B(IM|64)(Lr16|Lr32|Layr)", blocks)):
        layers, blocks = split(blocks[deep.end() :], size_bytes)
    count = int.from_bytes(layers[:2], signed=True)
    is_transparent = count < 0 or bool(re.search(rb"8B(IM|64)Mt(rn|16|32)", blocks))
    found = dict(_photoshop_resources(resources))
    return Photoshop(palette, found, abs(count), is_transparent, composite)
