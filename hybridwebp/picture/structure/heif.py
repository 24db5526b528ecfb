"""The properties of the main picture in a HEIF container, which AVIF and HEIC both are."""

import io
import struct
from fractions import Fraction

from hybridwebp.picture.colour.cicp import HDR_TRANSFERS, UNSPECIFIED, Cicp
from hybridwebp.picture.geometry import Rectangle
from hybridwebp.picture.limits import damaged
from hybridwebp.picture.structure.boxes import Box, boxes, inside

HIGH_DEPTH, TWELVE_BITS = 0x40, 0x20  # In the third byte of av1C.
SAMPLE_ENTRY = (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"av01")


def _associated(associations: memoryview, wanted_item: int) -> list[int]:
    """An item's properties by number, counting from 1."""
    fields = io.BytesIO(associations)

    def number(size: int) -> int:
        return int.from_bytes(fields.read(size))

    item_bytes, index_bytes = 4 if number(1) else 2, 1 + (number(3) & 1)
    index_mask = (1 << 8 * index_bytes - 1) - 1  # The top bit marks an essential property.
    for _ in range(min(number(4), len(associations))):
        item = number(item_bytes)
        indices = [number(index_bytes) & index_mask for _ in range(number(1))]
        if item == wanted_item:
            return indices
    return []


def every_property(data: bytes) -> list[Box]:
    return list(boxes(inside(data, b"meta", b"iprp", b"ipco")))


def main_properties(data: bytes) -> list[Box]:
    every, item = every_property(data), int.from_bytes(inside(data, b"meta", b"pitm")[4:])
    indices = _associated(inside(data, b"meta", b"iprp", b"ipma"), item)
    of_item = [every[index - 1] for index in indices if 0 < index <= len(every)]
    return of_item or list(boxes(inside(data, *SAMPLE_ENTRY)))


def colour_tag(properties: list[Box], has_profile: bool) -> dict[str, Cicp]:
    """Beside a profile the tag is there for its matrix, unless it says what no profile can."""
    for kind, body in properties:
        if kind == b"colr" and bytes(body[:4]) == b"nclx":
            primaries, transfer = struct.unpack_from(">2H", body, 4)
            says_nothing = primaries in UNSPECIFIED and transfer in UNSPECIFIED
            if transfer in HDR_TRANSFERS or not (has_profile or says_nothing):
                return {"cicp": (primaries, transfer)}
    return {}


def is_narrow_range(properties: list[Box]) -> bool:
    tags = (body for kind, body in properties if kind == b"colr" and bytes(body[:4]) == b"nclx")
    return any(body[10] < 0x80 for body in tags)


def densities(properties: list[Box], turned: bool = False) -> tuple[int, int]:
    """Pixels to some length, across and down: as stored, or after the container's turn."""
    wide, high = struct.unpack(">2I", dict(properties).get(b"pasp", bytes(8)))
    is_sideways = turned and dict(properties).get(b"irot", b"\0")[0] % 2
    return (wide, high) if is_sideways else (high, wide)


def av1_bits(properties: list[Box], data: bytes) -> int:
    """A grid leaves its codec's configuration to its tiles."""
    for kind, body in (*properties, *every_property(data)):
        if kind == b"pixi":
            return body[5]
        if kind == b"av1C":
            return (12 if body[2] & TWELVE_BITS else 10) if body[2] & HIGH_DEPTH else 8
    return 8


def clean_aperture(properties: list[Box], size: tuple[int, int]) -> Rectangle | None:
    """The part that is meant to be seen. The box gives its size, and where its centre lies."""
    if not (body := dict(properties).get(b"clap")):
        return None
    numbers = struct.unpack_from(">4IiIiI", body)
    if not all(numbers[1::2]):
        raise damaged("its clean aperture divides by zero")
    width, height, across, down = map(Fraction, numbers[0::2], numbers[1::2])
    left, top = across + (size[0] - width) / 2, down + (size[1] - height) / 2
    if min(width, height) < 1 or not (
        0 <= left <= size[0] - width and 0 <= top <= size[1] - height
    ):
        raise damaged("its clean aperture does not lie within the picture")
    return int(left), int(top), int(width), int(height)
