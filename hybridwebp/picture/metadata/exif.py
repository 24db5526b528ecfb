"""Edits EXIF in place: maker notes hold offsets, and would not survive being written anew.

Data too damaged to edit raises ValueError.
"""

import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

from PIL import ExifTags, Image

Tag, IFD = ExifTags.Base, ExifTags.IFD

EXIF_PREFIX = b"Exif\0\0"  # JPEG's marker, which is no part of the EXIF data.
BYTE_ORDERS = {b"II": "<", b"MM": ">"}
HEADER_BYTES, ENTRY_BYTES, INLINE_BYTES = 8, 12, 4
SHORT = 3
TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4}  # The others have 1.
# A TIFF keeps its EXIF among tags that lay out its pixels, which must stay behind.
DESCRIPTIVE_TAGS = (
    *(Tag.ImageDescription, Tag.Make, Tag.Model, Tag.Software),
    *(Tag.DateTime, Tag.Artist, Tag.Copyright),
)
SUBDIRECTORIES = (IFD.Exif, IFD.GPSInfo)
AXES = {Tag.ImageWidth: 0, Tag.ImageLength: 1, Tag.ExifImageWidth: 0, Tag.ExifImageHeight: 1}
# They point to pixels, wrap other metadata that may hold some, or name places in the whole picture.
PREVIEW_TAGS = {
    *(Tag.JpegIFOffset, Tag.JpegIFByteCount, Tag.StripOffsets, Tag.StripByteCounts),
    *(Tag.TileOffsets, Tag.TileByteCounts, Tag.SubIFDs, Tag.DNGPrivateData),
    *(Tag.ImageResources, Tag.XMLPacket, Tag.IPTCNAA, Tag.SubjectLocation),
    0x9214,  # SubjectArea
    0x501B,  # The thumbnail of Windows' GDI+
}
# Some makers garble the first byte of a JPEG.
EMBEDDED_PICTURE = rb"\xd8\xff[\xc0\xc4\xdb\xe0-\xef\xfe]|\x89PNG"


class Entry(NamedTuple):
    tag: int
    start: int
    value: slice


def bare_exif(exif: bytes) -> bytes:
    while exif.startswith(EXIF_PREFIX):
        exif = exif.removeprefix(EXIF_PREFIX)
    return exif


def _numbers(exif: bytes, kinds: str, start: int) -> tuple[int, ...]:
    try:
        return struct.unpack_from(BYTE_ORDERS[exif[:2]] + kinds, exif, start)
    except (KeyError, struct.error) as error:
        raise ValueError("damaged EXIF") from error


def _entries(exif: bytes, directory: int) -> Iterator[Entry]:
    for index in range(*_numbers(exif, "H", directory)):
        start = directory + 2 + ENTRY_BYTES * index
        tag, kind, count, offset = _numbers(exif, "2H2I", start)
        size = count * TYPE_BYTES.get(kind, 1)
        place = offset if size > INLINE_BYTES else start + ENTRY_BYTES - INLINE_BYTES
        yield Entry(tag, start, slice(place, place + size))


def main_entries(exif: bytes) -> list[Entry]:
    """Also of a TIFF file, which has the same structure."""
    return list(_entries(exif, *_numbers(exif, "I", 4)))


def _directories(exif: bytes) -> dict[int, list[Entry]]:
    """The main picture's, by their places: not the thumbnail's, nor one that is damaged."""
    found = {_numbers(exif, "I", 4)[0]: main_entries(exif)}
    for tag in (*SUBDIRECTORIES, IFD.Interop):
        links = (entry for entries in found.values() for entry in entries if entry.tag == tag)
        if link := next(links, None):
            (place,) = _numbers(exif, "I", link.start + ENTRY_BYTES - INLINE_BYTES)
            try:
                found[place] = list(_entries(exif, place))
            except ValueError:
                continue
    return found


def _with_numbers(exif: bytes, entries: list[Entry], numbers: dict[int, int]) -> bytes:
    edited, layout = bytearray(exif), BYTE_ORDERS[exif[:2]] + "2HIH2x"
    for tag, start, _ in entries:
        if tag in numbers:
            struct.pack_into(layout, edited, start, tag, SHORT, 1, numbers[tag])
    return bytes(edited)


def orientation_of(exif: bytes) -> int:
    values = (entry.value for entry in main_entries(exif) if entry.tag == Tag.Orientation)
    return next((_numbers(exif, "H", value.start)[0] for value in values), 1)


def upright(exif: bytes) -> bytes:
    if orientation_of(exif) == 1:
        return exif
    entries = main_entries(exif)
    edited = _with_numbers(exif, entries, {Tag.Orientation: 1})
    link = entries[-1].start + ENTRY_BYTES
    return edited[:link] + bytes(4) + edited[link + 4 :]  # The thumbnail would lie the old way.


def without_orientation(exif: bytes) -> bytes:
    """Nothing but the main directory's own entries moves."""
    entries = main_entries(exif)
    if not (places := [entry.start for entry in entries if entry.tag == Tag.Orientation]):
        return exif
    edited, end = bytearray(exif), entries[-1].start + ENTRY_BYTES + 4  # After its link.
    edited[places[0] : end] = exif[places[0] + ENTRY_BYTES : end] + bytes(ENTRY_BYTES)
    struct.pack_into(BYTE_ORDERS[exif[:2]] + "H", edited, entries[0].start - 2, len(entries) - 1)
    return bytes(edited)


def with_size(exif: bytes, size: tuple[int, int]) -> bytes:
    entries = [entry for entries in _directories(exif).values() for entry in entries]
    return _with_numbers(exif, entries, {tag: size[axis] for tag, axis in AXES.items()})


def without_previews(exif: bytes, *, keeps_maker_note: bool) -> bytes:
    """Copies only what the main picture's tags hold, since a preview can lie anywhere else.

    Makers have forms of their own, so only leaving out their note is sure to leave none.
    """
    unwanted = PREVIEW_TAGS | (set() if keeps_maker_note else {Tag.MakerNote})
    kept, end, room = bytearray(exif[:HEADER_BYTES].ljust(len(exif), b"\0")), 0, 2 * len(exif)
    for place, entries in _directories(exif).items():
        table = bytearray()
        for tag, start, value in entries:
            if tag in unwanted or value.stop > len(exif):
                continue
            if (room := room - (value.stop - value.start)) < 0:
                raise ValueError("its values overlap")
            if not re.search(EMBEDDED_PICTURE, exif[value]):
                table += exif[start : start + ENTRY_BYTES]
                if value.stop - value.start > INLINE_BYTES:
                    kept[value], end = exif[value], max(end, value.stop)
        count = struct.pack(BYTE_ORDERS[exif[:2]] + "H", len(table) // ENTRY_BYTES)
        directory = count + table + bytes(4)  # No directory follows it.
        kept[place : place + len(directory)] = directory
        end = max(end, place + len(directory))
    return exif if kept == exif else bytes(kept[:end])


def descriptive_tags(source: Image.Exif) -> Image.Exif:
    kept = Image.Exif()
    kept.update({tag: source[tag] for tag in DESCRIPTIVE_TAGS if tag in source})
    for directory in SUBDIRECTORIES:
        if directory in source:
            tags = source.get_ifd(directory).items()
            kept[directory] = {tag: value for tag, value in tags if tag != IFD.Interop}
    return kept
