"""The header, the chunks and the checksum of the reconstruction."""

import struct
import zlib
from typing import NamedTuple

from .arithmetic import require

PAPER, GRAPH = 0, 1
GREY = 1
HEADER = struct.Struct("<4sIIBBBHHHBBHBI")
PAPER_SETTINGS = struct.Struct("<Bf")


class Header(NamedTuple):
    magic: bytes
    size: int
    crc: int
    version: int
    profile: int
    flags: int
    width: int
    height: int
    tile_rows: int
    K: int
    method: int
    quality: int
    model: int
    checksum: int


class Bytes:
    def __init__(self, rest):
        self.rest = rest

    def take(self, size):
        require(size <= len(self.rest), "a field ends inside its bytes")
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def count(self):
        digits = [*self.take(1)]
        while digits[-1] > 127:
            require(len(digits) < 5, "a count's length")
            digits += self.take(1)
        return sum(digit % 128 << 7 * i for i, digit in enumerate(digits))

    def piece(self):
        return self.take(self.count())


def read_header(data):
    header = Header(*HEADER.unpack_from(data))
    require(header.magic == b"\x89HWP" and header.version == 1, "magic and version")
    require(header.size == len(data) and header.crc == zlib.crc32(data[12:]), "size and CRC")
    return header


def colour_chunks(data):
    position = HEADER.size + (PAPER_SETTINGS.size if read_header(data).profile == PAPER else 0)
    rest, chunks = Bytes(data[position:]), []
    while rest.rest:
        tag, contents = rest.take(1), rest.piece()
        if tag == b"T":
            chunks.append(contents)
    return chunks


def mixed(words):
    s = 0
    for word in words:
        s = ((s ^ word) * 0x9E3779B97F4A7C15 + 1) % 2**64
        s = (s << 31 | s >> 33) % 2**64
    return s


def checksum(words):
    s = mixed(words)
    return (s >> 32) ^ (s % 2**32)


def tile_checksum(planes):
    rows, columns = (length // 16 for length in planes[0].shape)
    samples = b"".join(
        plane[n * row : n * row + n, n * column : n * column + n].astype("u1").tobytes()
        for row in range(rows)
        for column in range(columns)
        for plane, n in zip(planes, (16, 8, 8), strict=False)
    )
    return checksum(word for (word,) in struct.iter_unpack("<Q", samples))
