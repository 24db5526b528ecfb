"""Writes a TIFF of one directory and one strip.

EXIF has a TIFF's structure, so it starts the file as it is, and a maker note's offsets stay true.
"""

import struct
from collections.abc import Mapping
from typing import Any

from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from hybridwebp.picture.metadata.exif import BYTE_ORDERS, DESCRIPTIVE_TAGS, SUBDIRECTORIES, Tag
from hybridwebp.picture.pixels import Pixels, depth_of, is_grey, mode_of, size_of

NO_EXIF = b"II*\0\x08\0\0\0" + bytes(6)
BLACK_IS_ZERO, RGB, STRAIGHT_ALPHA, INCH = 1, 2, 2, 2
PACKETS = {"icc_profile": Tag.InterColorProfile, "xmp": Tag.XMLPacket, "iptc": Tag.IPTCNAA}


def saved(pixels: Pixels, settings: Mapping[str, Any]) -> bytes:
    exif, mode, (width, height) = settings.get("exif", NO_EXIF), mode_of(pixels), size_of(pixels)
    order, start = BYTE_ORDERS[exif[:2]], len(exif) + len(exif) % 2
    if isinstance(pixels, Image.Image):
        samples = memoryview(pixels.tobytes())
    else:
        samples = pixels.astype(order + "u2", order="C", copy=False).data
    (described := Image.Exif()).load(exif)
    tags = ImageFileDirectory_v2(prefix=exif[:2])
    tags.update(
        {tag: described[tag] for tag in (*DESCRIPTIVE_TAGS, *SUBDIRECTORIES) if tag in described}
    )
    tags.update({tag: settings[key] for key, tag in PACKETS.items() if key in settings})
    tags.update(
        {
            Tag.ImageWidth: width,
            Tag.ImageLength: height,
            Tag.BitsPerSample: (depth_of(pixels),) * len(mode),
            Tag.Compression: 1,
            Tag.PhotometricInterpretation: BLACK_IS_ZERO if is_grey(pixels) else RGB,
            Tag.StripOffsets: 0,  # Pillow adds the end of the directory.
            Tag.SamplesPerPixel: len(mode),
            Tag.RowsPerStrip: height,
            Tag.StripByteCounts: samples.nbytes,
        }
    )
    if mode.endswith("A"):
        tags[Tag.ExtraSamples] = STRAIGHT_ALPHA
    if "dpi" in settings:
        tags[Tag.XResolution], tags[Tag.YResolution] = settings["dpi"]
        tags[Tag.ResolutionUnit] = INCH
    header = exif[:2] + struct.pack(order + "HI", 42, start)
    return b"".join([header, exif.ljust(start, b"\0")[8:], tags.tobytes(start), samples])
