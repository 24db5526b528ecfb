"""The properties of the main picture in a HEIF container, which AVIF and HEIC both are."""

import io
import struct
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice, repeat

from hybridwebp.picture.colour.cicp import HDR_TRANSFERS, UNSPECIFIED, Cicp
from hybridwebp.picture.geometry import Rectangle
from hybridwebp.picture.limits import damaged
from hybridwebp.picture.structure.boxes import Box, boxes, inside

HIGH_DEPTH, TWELVE_BITS = 0x40, 0x20  # In the third byte of av1C.
TRACK = (b"moov", b"trak")
SAMPLE_TABLE = (*TRACK, b"mdia", b"minf", b"stbl")
SAMPLE_ENTRY = (*SAMPLE_TABLE, b"stsd", b"av01")
# The bytes before the duration in a movie's header and a track's, besides two dates.
DURATION_PLACES = {b"mvhd": 8, b"tkhd": 12}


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


def _time(box: memoryview, start: int, times_before: int = 0) -> memoryview:
    """A box's version says how many bytes its times have."""
    size = 8 if box[0] else 4
    return box[start + times_before * size :][:size]


def durations(data: bytes, count: int) -> Iterator[float]:
    """Of a sequence's frames, in milliseconds. The last that is given goes on."""
    scale = int.from_bytes(_time(inside(data, *TRACK, b"mdia", b"mdhd"), 4, 2)[:4])
    runs = list(struct.iter_unpack(">2I", inside(data, *SAMPLE_TABLE, b"stts")[8:])) or [(0, 1)]
    ticks = chain(*(repeat(length, times) for times, length in runs), repeat(runs[-1][1]))
    return (1000 * each / scale if scale else 0 for each in islice(ticks, count))


def plays(data: bytes) -> int:
    """A track repeats its edit list to fill its duration. Without one, browsers never stop."""
    if not (edits := inside(data, *TRACK, b"edts", b"elst")):
        return 0
    if not edits[3] & 1:
        return 1
    whole = _time(inside(data, *TRACK, b"tkhd"), DURATION_PLACES[b"tkhd"], 2)
    count = -(-int.from_bytes(whole) // (int.from_bytes(_time(edits, 8)) or 1))
    return count if count < 2**31 and set(whole) != {0xFF} else 0


def set_plays(data: bytearray, count: int) -> None:
    """Takes a sequence that repeats for ever, as Pillow writes them all."""
    movie = inside(memoryview(data), b"moov")
    once = int.from_bytes(_time(inside(movie, b"trak", b"edts", b"elst"), 8))
    for kind, body in boxes(movie) if count else ():
        kind, header = (b"tkhd", inside(body, b"tkhd")) if kind == b"trak" else (kind, body)
        if kind in DURATION_PLACES:
            field = _time(header, DURATION_PLACES[kind], 2)
            field[:] = (once * count).to_bytes(len(field))
