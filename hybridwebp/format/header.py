"""What a file says about itself, in the form that the C code and the container share."""

import struct
from dataclasses import dataclass
from enum import IntFlag
from typing import TypeAlias

from hybridwebp.format.options import MODELS, PROFILES, Options, PaperOptions

MAGIC = b"\x89HWP"
JPEG_MAGIC = b"\xff\xd8\xff"
MACROBLOCK = 16
MAX_SIDE = 65535
MAX_PAPER_SIDE = 16383  # VP8 has 14 bits for each side.
PREFIX = struct.Struct("<4sII")  # The magic, the file's size, and the CRC of all that follows.
# A file that holds a JPEG shows it by its version, its lossless flag and its first chunk's tag.
JPEG_PREFIX_BYTES = 24
# Keyed as in Pillow's Image.info. Version 1 has only the first three.
METADATA_TAGS = {"icc_profile": "i", "exif": "e", "xmp": "x", "iptc": "p", "text": "t"}


class Flag(IntFlag):
    GREY = 1
    ALPHA = 2
    OWN_ENGINE = 4
    LAGRANGIAN = 8
    FULL_CHROMA = 16
    LOSSLESS = 32
    GRAIN = 128


def starts_like_stored_jpeg(start: bytes) -> bool:
    is_lossless = start[12:13] == b"\2" and int.from_bytes(start[13:14]) & Flag.LOSSLESS
    return start.startswith(MAGIC) and bool(is_lossless) and start[23:24] == b"J"


@dataclass(frozen=True)
class Header:
    """HwHeader of csrc/base/header.h, field for field."""

    profile: int
    flags: int
    width: int
    height: int
    tile_mb_rows: int
    K: int
    method: int
    quality: int
    model: int
    checksum: int = 0
    samples: int = 0
    rho: float = 0.0
    depth: int = 8
    tune: int = 0
    version: int = 1
    model_hash: int = 0

    @property
    def is_paper(self) -> bool:
        return PROFILES[self.profile] == "paper"

    @property
    def is_lossless(self) -> bool:
        return bool(self.flags & Flag.LOSSLESS)

    @property
    def mode(self) -> str:
        """Pillow's name for the decoded picture's channels."""
        colour = "L" if self.flags & Flag.GREY else "RGB"
        return colour + "A" if self.flags & Flag.ALPHA else colour

    @property
    def tiles(self) -> list[range]:
        """The rows of each tile. Version 2 has one."""
        rows = MACROBLOCK * self.tile_mb_rows
        return [range(top, min(top + rows, self.height)) for top in range(0, self.height, rows)]

    def paper(self) -> PaperOptions:
        solver = "lagrangian" if self.flags & Flag.LAGRANGIAN else "exact"
        return PaperOptions(MODELS[self.model], self.samples, solver, self.rho)


# How a picture is coded, as its decoder or its encoder knows it.
Coding: TypeAlias = Header | Options
