"""Writes and reads .hwebp files. docs/format.md defines them; csrc/file/ parses them."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from hybridwebp.errors import DecodeError
from hybridwebp.format.header import MAGIC, Header
from hybridwebp.native import binding

VERSION = 1
PREFIX = struct.Struct("<4sII")  # The magic, the file's size, and the CRC of all that follows.
# Keyed as in Pillow's Image.info.
METADATA_TAGS = {"icc_profile": "i", "exif": "e", "xmp": "x"}
TILE_TAG, ALPHA_TAG, ENGINE_TAG = "T", "A", "n"


@dataclass(frozen=True)
class Container:
    header: Header
    tiles: list[bytes]
    alphas: list[bytes] = field(default_factory=list)
    metadata: dict[str, bytes] = field(default_factory=dict)
    engine_name: str = ""  # Only ever shown; never imported.


def _chunk(tag: str, payload: bytes) -> Iterator[bytes]:
    framing, length = bytearray(tag, "ascii"), len(payload)
    while length > 127:
        framing.append(128 | length & 127)
        length >>= 7
    yield bytes([*framing, length])
    yield payload


def write(container: Container) -> bytes:
    header = container.header
    parts = [
        struct.pack("<3B", VERSION, header.profile, header.flags),
        struct.pack("<3H", header.width, header.height, header.tile_mb_rows),
        struct.pack("<2BHB", header.K, header.method, header.quality, header.model),
        struct.pack("<I", header.checksum),
    ]
    if header.is_paper:
        parts.append(struct.pack("<Bf", header.samples, header.rho))
    if container.engine_name:
        parts += _chunk(ENGINE_TAG, container.engine_name.encode(errors="replace"))
    for key, tag in METADATA_TAGS.items():
        if key in container.metadata:
            parts += _chunk(tag, container.metadata[key])
    for tag, payloads in ((TILE_TAG, container.tiles), (ALPHA_TAG, container.alphas)):
        for payload in payloads:
            parts += _chunk(tag, payload)
    body = b"".join(parts)
    return PREFIX.pack(MAGIC, PREFIX.size + len(body), zlib.crc32(body)) + body


def _check_bytes(data: bytes) -> None:
    """Tells a foreign, a truncated and a damaged file apart, for any format version."""
    if not data:
        raise DecodeError("truncated file: it is empty")
    if not MAGIC.startswith(data[: len(MAGIC)]):
        hint = " (it is a WebP file)" if data[:4] == b"RIFF" and data[8:12] == b"WEBP" else ""
        raise DecodeError(f"not a hybridwebp file{hint}")
    if len(data) <= PREFIX.size:
        raise DecodeError(f"truncated file: it ends after {len(data)} bytes, inside the header")
    _, size, crc = PREFIX.unpack_from(data)
    intact = zlib.crc32(memoryview(data)[PREFIX.size :]) == crc
    if len(data) < size and not intact:
        raise DecodeError(f"truncated file: it has {len(data)} of its {size} bytes")
    if len(data) != size:
        raise DecodeError(f"damaged file: it has {len(data)} bytes, but its header says {size}")
    if not intact:
        raise DecodeError("damaged file: the checksum of its bytes does not match")


def read(data: bytes) -> Container:
    if not isinstance(data, bytes | bytearray | memoryview):
        raise DecodeError(f"expected the bytes of a .hwebp file, not {type(data).__name__}")
    data = bytes(data)
    _check_bytes(data)
    header, chunks = binding.parse_container(data)
    # The parser has bounded the number of these, but not that of other chunks.
    by_tile: dict[str, list[bytes]] = {TILE_TAG: [], ALPHA_TAG: []}
    last = {}
    for tag, payload in chunks:
        if tag in by_tile:
            by_tile[tag].append(payload)
        else:
            last[tag] = payload
    name = last.get(ENGINE_TAG, b"")[:200].decode(errors="replace")
    return Container(
        header,
        tiles=by_tile[TILE_TAG],
        alphas=by_tile[ALPHA_TAG],
        metadata={key: last[tag] for key, tag in METADATA_TAGS.items() if tag in last},
        engine_name="".join(letter if letter.isprintable() else "?" for letter in name),
    )
