"""JPEG 2000, through imagecodecs."""

import io
import struct
from contextlib import suppress

import imagecodecs
from PIL import Image, UnidentifiedImageError

from hybridwebp.picture.colour.profiles import SPACE
from hybridwebp.picture.limits import check_room, unsupported
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.samples import INKS, Layout, source_of
from hybridwebp.picture.readers.source import Info, Source
from hybridwebp.picture.structure.boxes import boxes, inside

SIZE_SEGMENT = struct.Struct(">8x4I16xH")  # The far corner, the near corner, and the components.
SIGNED = 0x80  # A component's depth is its bits less 1, and this flag.
ENUMERATED, CMYK, SRGB, GREY, SYCC = 1, 12, 16, 17, 18
PREMULTIPLIED = 2
UUIDS = {bytes.fromhex("be7acfcb97a942e89c71999491e3afac"): "xmp", b"JpgTiffExif->JP2": "exif"}


def read(data: bytes, frame: int | None) -> Source:
    choose_frame(1, frame)
    boxed = data if data.startswith(b"\0") else b""
    codestream, described = inside(boxed, b"jp2c") or data, inside(boxed, b"jp2h")
    right, bottom, left, top, components = SIZE_SEGMENT.unpack_from(codestream)
    check_room(right - left, bottom - top)
    depths, colour = (
        codestream[SIZE_SEGMENT.size :][: 3 * components : 3],
        inside(described, b"colr"),
    )
    if palette := inside(described, b"pclr"):
        depths = palette[3:][: palette[2]]
    profile = bytes(colour[3:]) if colour and colour[0] != ENUMERATED else b""
    space = int.from_bytes(colour[3:7]) if colour and not profile else SRGB
    if len(set(depths)) > 1 or len(depths) > INKS + 1 or space not in (CMYK, SRGB, GREY, SYCC):
        bits = [(depth & ~SIGNED) + 1 for depth in depths[:8]]
        raise unsupported(f"JPEG 2000 in colour space {space}, with channels of {bits} bits,")
    extras = (body for kind, body in boxes(boxed) if kind == b"uuid" and bytes(body[:16]) in UUIDS)
    info: Info = {UUIDS[bytes(body[:16])]: bytes(body[16:]) for body in extras} | {
        "icc_profile": profile
    }
    with suppress(UnidentifiedImageError):
        info = Image.open(io.BytesIO(data)).info | info  # For the resolution.
    if profile:  # The decoder would convert to sRGB, and so lose the gamut.
        data = data.replace(
            colour, struct.pack(">B2xI", ENUMERATED, SRGB).ljust(len(colour), b"\0"), 1
        )
    levels = 2 << (depths[0] & ~SIGNED)
    black = -levels // 2 if depths[0] & SIGNED else 0
    colours = INKS if space == CMYK or profile[SPACE] == b"CMYK" else 3 if len(depths) > 2 else 1
    roles = [role for _, role, _ in struct.iter_unpack(">3H", inside(described, b"cdef")[2:])]
    layout = Layout(
        colours, black + levels - 1, len(depths) > colours, black, PREMULTIPLIED in roles
    )
    return source_of(
        imagecodecs.jpeg2k_decode(data), layout, labels_in(info)._replace(orientation=1)
    )
