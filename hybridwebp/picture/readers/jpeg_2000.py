"""JPEG 2000. Pillow is right only about unsigned samples of 8 bits, and ignores the profile."""

import struct
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from PIL import Image, UnidentifiedImageError

from hybridwebp.errors import PictureError
from hybridwebp.picture.boxes import boxes, inside
from hybridwebp.picture.colour.profiles import SPACE
from hybridwebp.picture.limits import check_room
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import Info, Source
from hybridwebp.picture.readers.splice import read_at

START_OF_CODESTREAM = b"\xff\x4f"
SIZE_SEGMENT = struct.Struct(">8x4I16xH")  # The far corner, the near corner, and the components.
SIGNED, UNSIGNED_8_BITS = 0x80, 7  # A component's depth is its bits less 1, and a flag.
ENUMERATED, CMYK, SRGB, GREY, SYCC = 1, 12, 16, 17, 18
SPACES = (CMYK, SRGB, GREY, SYCC)
PREMULTIPLIED = 2
XMP_UUID = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")
EXIF_UUID = b"JpgTiffExif->JP2"


class Header(NamedTuple):
    size: tuple[int, int]
    depths: bytes
    colour: bytes  # The contents of the colr box: a method, two bytes, and a number or a profile.
    premultiplied: bool
    has_palette: bool

    @property
    def profile(self) -> bytes | None:
        return self.colour[3:] if self.colour and self.colour[0] != ENUMERATED else None

    @property
    def space(self) -> int:
        return int.from_bytes(self.colour[3:7]) if self.colour and not self.profile else SRGB

    @property
    def suits_pillow(self) -> bool:
        return self.has_palette or (
            set(self.depths) == {UNSIGNED_8_BITS} and not self.premultiplied
        )


def _header(data: bytes) -> Header:
    is_bare = data.startswith(START_OF_CODESTREAM)
    codestream = memoryview(data) if is_bare else inside(data, b"jp2c")
    described = b"" if is_bare else inside(data, b"jp2h")
    right, bottom, left, top, components = SIZE_SEGMENT.unpack_from(codestream)
    roles = [role for _, role, _ in struct.iter_unpack(">3H", inside(described, b"cdef")[2:])]
    return Header(
        (right - left, bottom - top),
        bytes(codestream[SIZE_SEGMENT.size :][: 3 * components : 3]),
        bytes(inside(described, b"colr")),
        PREMULTIPLIED in roles,
        bool(inside(described, b"pclr")),
    )


def _info(data: bytes, header: Header) -> Info:
    extras = {bytes(body[:16]): bytes(body[16:]) for kind, body in boxes(data) if kind == b"uuid"}
    return {
        "icc_profile": header.profile,
        "xmp": extras.get(XMP_UUID),
        "exif": extras.get(EXIF_UUID),
    }


def _read_deep(file: BinaryIO, header: Header, info: Info) -> Source:
    import imagecodecs

    from hybridwebp.picture.readers.samples import INKS, Layout, source_of

    check_room(*header.size)
    if len(set(header.depths)) > 1 or len(header.depths) > INKS + 1:
        raise PictureError(
            "JPEG 2000 whose channels differ in depth, or are many, is not supported"
        )
    data, is_inks = read_at(file), header.space == CMYK
    if profile := header.profile:
        # The decoder would convert to sRGB, and so lose the gamut.
        plain = struct.pack(">B2xI", ENUMERATED, SRGB).ljust(len(header.colour), b"\0")
        data, is_inks = data.replace(header.colour, plain, 1), profile[SPACE] == b"CMYK"
    samples, depth = imagecodecs.jpeg2k_decode(data), header.depths[0]
    levels = 2 << (depth & ~SIGNED)
    black = -levels // 2 if depth & SIGNED else 0
    colours = INKS if is_inks else 3 if len(header.depths) > 2 else 1
    alpha = len(header.depths) > colours
    layout = Layout(colours, black + levels - 1, alpha, black, header.premultiplied)
    with suppress(UnidentifiedImageError):
        file.seek(0)
        info = Image.open(file).info | info  # For the resolution.
    return source_of(samples, layout, labels_in(info)._replace(orientation=1))


def is_misread_by_pillow(file: BinaryIO) -> bool:
    header = _header(read_at(file))
    return bool(header.profile) or not header.suits_pillow or header.space not in SPACES


def read(file: BinaryIO, frame: int | None) -> Source:
    header = _header(data := read_at(file))
    if header.space not in SPACES:
        raise PictureError(f"colour space {header.space} of JPEG 2000 is not supported")
    info = {key: value for key, value in _info(data, header).items() if value}
    choose_frame(1, frame)
    if not header.suits_pillow:
        return _read_deep(file, header, info)
    file.seek(0)
    image = Image.open(file)
    image.info |= info
    return replace(pillow.read_current_frame(image), orientation=1)
