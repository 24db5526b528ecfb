"""Names what a file holds beyond its picture and its metadata, from its bytes alone.

A smaller copy of the picture is no loss, and has no name here. A damaged file is the reader's to
report.
"""

import re
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import BinaryIO

from hybridwebp.picture.metadata.exif import BYTE_ORDERS, main_entries
from hybridwebp.picture.structure.boxes import boxes, inside
from hybridwebp.picture.structure.gif import gif_blocks
from hybridwebp.picture.structure.jpeg import jpeg_parts
from hybridwebp.picture.structure.photoshop import photoshop_parts
from hybridwebp.picture.structure.png import animation_role, png_chunks

GAIN_MAP, VIDEO, DEPTH_MAP, SOUND = "a gain map", "a video", "a depth map", "a sound"
IMAGE, LAYERS, CREDENTIALS = "an auxiliary image", "layers", "content credentials"
TRAILER = "data after the picture"

# How Adobe, ISO 21496-1, Apple, Google, Samsung and MPEG label the parts.
LABELS = {
    GAIN_MAP: rb"hdr-gain-map|iso:ts:21496|(?i:gain_?map)",
    VIDEO: rb"\0\0\0.ftyp(?!avif|hei|mif)|MotionPhoto_Data",
    DEPTH_MAP: rb"(?i:depth_?(?:map|data))|[:/]depth\b|disparity|auxid:2",
    SOUND: rb"RIFF....WAVE|GAudio:Data|SoundShot",
}
ALPHA = rb"auxiliary:alpha|auxid:1"
PADDING = b"\0\xff \t\r\n"

JPEG_SEGMENTS = {
    b"\xe1http://ns.adobe.com/xmp/extension/": "extended XMP",
    b"\xe1FLIR\0": "thermal data",
    b"\xe2RIFF": SOUND,
    b"\xebJP": CREDENTIALS,
}
MP_ENTRIES, MP_ENTRY_BYTES = 0xB002, 16
MP_PREVIEW, MP_VIEW, MP_GAIN_MAP = 1, 2, 5  # Classes of image. A view is a frame of its own.
PNG_CHUNKS = {b"gmAP": GAIN_MAP, b"gdAT": GAIN_MAP, b"caBX": CREDENTIALS}
BOXES = {b"jhgm": GAIN_MAP, b"mpvd": VIDEO, b"jumb": CREDENTIALS}
TIFF_TAGS = {37724: LAYERS, 34735: "GeoTIFF's coordinates", 52545: CREDENTIALS}


def _labelled(data: bytes, otherwise: str | None = None) -> list[str]:
    names = [name for name, label in LABELS.items() if re.search(label, data, re.DOTALL)]
    return names or ([otherwise] if otherwise else [])


def _trailer(data: bytes) -> list[str]:
    return _labelled(data, TRAILER) if data.strip(PADDING) else []


def _jpeg_segments(data: bytes, position: int) -> tuple[list[bytes], int]:
    """Those for applications, each led by its marker's second byte; and where the JPEG ends."""
    segments, end, _ = jpeg_parts(data, position)
    return [bytes([marker]) + body for marker, _, body in segments if marker >= 0xE0], end


def _mp_classes(segments: list[bytes]) -> list[int]:
    """Of the images after the first, in order. Editors leave their offsets wrong."""
    for index in (each[5:] for each in segments if each.startswith(b"\xe2MPF\0")):
        with suppress(ValueError):
            for entry in main_entries(index):
                if entry.tag == MP_ENTRIES:
                    first = MP_ENTRY_BYTES + (2 if index.startswith(b"II") else 1)
                    return list(index[entry.value][first::MP_ENTRY_BYTES])
    return []


def _jpeg(data: bytes) -> Iterator[str]:
    segments, end = _jpeg_segments(data, 0)
    for start, name in JPEG_SEGMENTS.items():
        if found := [each for each in segments if each.startswith(start)]:
            yield from (*_labelled(b"".join(found)), name)
    classes, next_image = iter(_mp_classes(segments)), re.compile(rb"[\0\xff]*?\xff\xd8\xff")
    while image := next_image.match(data, end):
        own, end = _jpeg_segments(data, image.end() - 1)
        if (kind := next(classes, None)) not in (MP_PREVIEW, MP_VIEW):
            yield from _labelled(b"".join(own), GAIN_MAP if kind == MP_GAIN_MAP else IMAGE)
    yield from _trailer(data[end:])


def _png(data: bytes) -> Iterator[str]:
    end = 8
    if animation_role([kind for kind, _ in png_chunks(data)])[1]:
        yield IMAGE
    for kind, chunk in png_chunks(data):
        end += len(chunk)
        if kind in PNG_CHUNKS:
            yield PNG_CHUNKS[kind]
        elif kind == b"IEND":
            yield from _trailer(data[end:])


def _gif(data: bytes) -> Iterator[str]:
    end = max(place.stop for _, place in gif_blocks(data))
    yield from _trailer(data[end + 1 :])


def _webp(data: bytes) -> Iterator[str]:
    yield from _trailer(data[8 + int.from_bytes(data[4:8], "little") :])


def _boxed(data: bytes) -> Iterator[str]:
    """AVIF, HEIC, JPEG XL and JPEG 2000."""
    items = inside(data, b"meta", b"iinf")
    for _, item in boxes(items[6 if bytes(items[:1]) == b"\0" else 8 :]):
        if bytes(item[8 if item[0] < 3 else 10 :][:4]) == b"tmap":
            yield GAIN_MAP
    for kind, body in boxes(inside(data, b"meta", b"iprp", b"ipco")):
        if kind == b"auxC" and not re.search(ALPHA, body):
            yield from _labelled(bytes(body), IMAGE)
    end, is_still = 0, b"avis" not in bytes(inside(data, b"ftyp"))
    for kind, body in boxes(data):
        if not re.fullmatch(rb"[\w ]{4}", kind) or (kind == b"ftyp" and end > 12):
            break
        if kind == b"sefd":  # Samsung's trailer.
            yield from _trailer(bytes(body))
        elif kind == b"moov" and is_still:
            yield VIDEO
        elif name := BOXES.get(bytes(body[:4]) if kind == b"brob" else kind):
            yield name
        end += len(body) + (16 if data[end : end + 4] == b"\0\0\0\1" else 8)
    yield from _trailer(data[end:])


def _tiff(data: bytes) -> Iterator[str]:
    yield from (TIFF_TAGS[entry.tag] for entry in main_entries(data) if entry.tag in TIFF_TAGS)


def _big_tiff(data: bytes) -> Iterator[str]:
    order = BYTE_ORDERS[data[:2]]
    (start,) = struct.unpack_from(order + "Q", data, 8)
    (count,) = struct.unpack_from(order + "Q", data, min(start, len(data)))
    tags = struct.iter_unpack(order + "H18x", data[start + 8 : start + 8 + 20 * count])
    yield from (TIFF_TAGS[tag] for (tag,) in tags if tag in TIFF_TAGS)


def _photoshop(data: bytes) -> Iterator[str]:
    if photoshop_parts(data).layers > 1:
        yield LAYERS


FINDERS: dict[bytes, Callable[[bytes], Iterator[str]]] = {
    rb"\xff\xd8\xff": _jpeg,
    rb"\x89PNG": _png,
    rb"GIF8": _gif,
    rb"RIFF....WEBP": _webp,
    rb"....(ftyp|JXL |jP  )": _boxed,
    rb"II\*\0|MM\0\*": _tiff,
    rb"II\+\0|MM\0\+": _big_tiff,
    rb"8BPS\0[\x01\x02]": _photoshop,
}


def attachments_of(file: BinaryIO) -> tuple[str, ...]:
    file.seek(0)
    prefix, found = file.read(12), dict[str, None]()
    for signature, find in FINDERS.items():
        if re.match(signature, prefix, re.DOTALL):
            file.seek(0)
            with suppress(IndexError, ValueError, struct.error):
                for name in find(file.read()):
                    found[name] = None
    return tuple(found)
