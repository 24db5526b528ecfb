"""AVIF. Pillow cuts it to 8 bits, and ignores its colour tag and its clean aperture."""

from dataclasses import replace
from typing import BinaryIO

from PIL import Image

from hybridwebp.picture.boxes import Box
from hybridwebp.picture.colour.description import SRGB, tagged
from hybridwebp.picture.geometry import cropped
from hybridwebp.picture.limits import check_room
from hybridwebp.picture.pixels import size_of
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.heif_properties import (
    clean_aperture,
    colour_tag,
    every_property,
    main_properties,
)
from hybridwebp.picture.readers.labels import labels_of
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import read_at

HIGH_DEPTH, TWELVE_BITS = 0x40, 0x20  # In the third byte of av1C.


def _bits(properties: list[Box], data: bytes) -> int:
    """A grid leaves its codec's configuration to its tiles."""
    for kind, body in (*properties, *every_property(data)):
        if kind == b"pixi":
            return body[5]
        if kind == b"av1C":
            return (12 if body[2] & TWELVE_BITS else 10) if body[2] & HIGH_DEPTH else 8
    return 8


def is_misread_by_pillow(file: BinaryIO) -> bool:
    properties = main_properties(data := read_at(file))
    cicp = colour_tag(properties, has_profile=False).get("cicp")
    is_tagged = cicp is not None and tagged(cicp) != SRGB
    return is_tagged or _bits(properties, data) > 8 or b"clap" in dict(properties)


def _read_deep(file: BinaryIO, frame: int | None, bits: int) -> Source:
    import imagecodecs

    from hybridwebp.picture.readers.samples import source_of, usual_layout

    file.seek(0)
    header = Image.open(file, formats=["AVIF"])
    count = getattr(header, "n_frames", 1)
    chosen = choose_frame(count, frame)
    check_room(*header.size, count)
    # Asked for one frame of several, imagecodecs writes them all, past the end of its array.
    frames = imagecodecs.avif_decode(read_at(file))
    samples = frames[chosen] if count > 1 else frames
    return source_of(samples, usual_layout(samples, 2**bits - 1), labels_of(header))


def read(file: BinaryIO, frame: int | None) -> Source:
    properties = main_properties(data := read_at(file))
    bits = _bits(properties, data)
    source = _read_deep(file, frame, bits) if bits > 8 else pillow.read(file, frame)
    pixels = source.pixels
    # Pillow has restated the file's turn and mirroring as EXIF, and those come after the crop.
    if aperture := clean_aperture(properties, size_of(pixels)):
        pixels = cropped(pixels, aperture)
    info = source.info | colour_tag(properties, "icc_profile" in source.info)
    return replace(source, pixels=pixels, info=info)
