"""Writes .hwebp files. csrc/library/container.c parses them, and docs/format*.md define them."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from hybridwebp.errors import PictureError
from hybridwebp.format.header import MAGIC, METADATA_TAGS, PREFIX, Header
from hybridwebp.native.parsing import ParsedFile

COLOUR_TAG, ALPHA_TAG, ENGINE_TAG, CICP_TAG, RESOLUTION_TAG = "TAncr"
VERSION_1_METADATA = ("icc_profile", "exif", "xmp")
PSNR_FLAG, DEEP_FLAG = 8, 64
MAX_BYTES = 2**32 - 1
DPI_RANGE = 2**-24, 2**24


@dataclass(frozen=True)
class Container:
    header: Header
    tiles: list[bytes]  # Of colour. Version 2 has one.
    alphas: list[bytes] = field(default_factory=list)
    metadata: dict[str, bytes] = field(default_factory=dict)
    engine_name: str = ""
    cicp: tuple[int, int] | None = None
    dpi: tuple[float, float] | None = None


def _chunks(tag: str, *payloads: bytes) -> Iterator[bytes]:
    for payload in payloads:
        framing, length = bytearray(tag, "ascii"), len(payload)
        while length > 127:
            framing.append(128 | length & 127)
            length >>= 7
        yield bytes([*framing, length])
        yield payload


def _description(container: Container) -> Iterator[bytes]:
    if container.engine_name:
        yield from _chunks(ENGINE_TAG, container.engine_name.encode(errors="replace"))
    for key in VERSION_1_METADATA if container.header.version == 1 else METADATA_TAGS:
        if key in container.metadata:
            yield from _chunks(METADATA_TAGS[key], container.metadata[key])


def _version_1(container: Container) -> Iterator[bytes]:
    header = container.header
    yield struct.pack("<3B", 1, header.profile, header.flags)
    yield struct.pack("<3H", header.width, header.height, header.tile_mb_rows)
    yield struct.pack(
        "<2BHBI", header.K, header.method, header.quality, header.model, header.checksum
    )
    if header.is_paper:
        yield struct.pack("<Bf", header.samples, header.rho)
    yield from _description(container)
    yield from _chunks(COLOUR_TAG, *container.tiles)
    yield from _chunks(ALPHA_TAG, *container.alphas)


def _version_2(container: Container) -> Iterator[bytes]:
    header, dpi = container.header, container.dpi
    flags = header.flags | PSNR_FLAG * header.tune | DEEP_FLAG * (header.depth == 16)
    yield struct.pack(
        "<2B2HB", 2, flags, header.width, header.height, header.K | header.method << 5
    )
    yield struct.pack("<I", header.checksum)
    if not header.is_lossless:
        yield struct.pack("<HB", header.quality, header.model)
    if container.cicp:
        yield from _chunks(CICP_TAG, bytes(container.cicp))
    if dpi and all(DPI_RANGE[0] <= each <= DPI_RANGE[1] for each in dpi):
        both = struct.pack("<2f", *dpi)
        yield from _chunks(RESOLUTION_TAG, both[:4] if both[:4] == both[4:] else both)
    yield from _description(container)
    yield from _chunks(ALPHA_TAG, *container.alphas)
    yield COLOUR_TAG.encode()  # It needs no length, being last.
    yield container.tiles[0]


def write(container: Container) -> bytes:
    parts = list((_version_1 if container.header.version == 1 else _version_2)(container))
    size, crc = PREFIX.size + sum(map(len, parts)), 0
    if size > MAX_BYTES:
        raise PictureError(f"the file would have {size} bytes, but the format allows {MAX_BYTES}")
    for part in parts:
        crc = zlib.crc32(part, crc)
    return b"".join([PREFIX.pack(MAGIC, size, crc), *parts])


def read(data: bytes) -> Container:
    """The file taken apart, for tools that study or rewrite one."""
    file = ParsedFile(data)
    tiles, alphas = list(file.chunks(COLOUR_TAG)), list(file.chunks(ALPHA_TAG))
    return Container(
        file.header, tiles, alphas, file.metadata, file.engine_name, file.cicp, file.dpi
    )
