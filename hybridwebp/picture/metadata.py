"""EXIF and XMP: reads the orientation from them, and leaves them saying "upright"."""

import re
import struct
from contextlib import suppress

from PIL import ExifTags, Image

EXIF_PREFIX = b"Exif\0\0"  # JPEG's marker, which is no part of the EXIF data.
Tag = ExifTags.Base
TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
# A TIFF keeps its EXIF among tags that lay out its pixels, which must stay behind.
DESCRIPTIVE_TAGS = (
    *(Tag.ImageDescription, Tag.Make, Tag.Model, Tag.Software),
    *(Tag.DateTime, Tag.Artist, Tag.Copyright),
)
SUBDIRECTORIES = (ExifTags.IFD.Exif, ExifTags.IFD.GPSInfo)
ENTRY_BYTES, SHORT = 12, 3
XMP_ORIENTATION = rb"""(tiff:Orientation\s*(?:=\s*["']|>)\s*)[2-8]"""


def pending_turn(image: Image.Image) -> Image.Transpose | None:
    """What would make a loaded image upright."""
    if image.format == "TIFF":
        return None  # Pillow turns these as it loads them.
    with suppress(Exception):  # Viewers show a picture with unreadable EXIF as it is stored.
        return TURNS.get(image.getexif().get(Tag.Orientation, 1))
    return None


def bare_exif(exif: bytes) -> bytes:
    while exif.startswith(EXIF_PREFIX):
        exif = exif.removeprefix(EXIF_PREFIX)
    return exif


def _upright_exif(exif: bytes) -> bytes:
    """Edits in place: maker notes hold offsets, and would not survive being written anew."""
    order = {b"II": "<", b"MM": ">"}[exif[:2]]
    (directory,) = struct.unpack_from(order + "I", exif, 4)
    (count,) = struct.unpack_from(order + "H", exif, directory)
    edited, end = bytearray(exif), directory + 2 + ENTRY_BYTES * count
    for entry in range(directory + 2, end, ENTRY_BYTES):
        if struct.unpack_from(order + "H", exif, entry) == (Tag.Orientation,):
            struct.pack_into(order + "2HIH2x", edited, entry, Tag.Orientation, SHORT, 1, 1)
    if edited != exif:
        edited[end : end + 4] = bytes(4)  # Unlinks the thumbnail, which has not been turned.
    return bytes(edited)


def upright_xmp(xmp: bytes) -> bytes:
    return re.sub(XMP_ORIENTATION, rb"\g<1>1", xmp)


def descriptive_tags(source: Image.Exif) -> Image.Exif:
    kept = Image.Exif()
    kept.update({tag: source[tag] for tag in DESCRIPTIVE_TAGS if tag in source})
    for directory in SUBDIRECTORIES:
        if directory in source:
            tags = source.get_ifd(directory).items()
            kept[directory] = {tag: value for tag, value in tags if tag != ExifTags.IFD.Interop}
    return kept


def _stored_exif(image: Image.Image) -> bytes:
    if isinstance(exif := image.info.get("exif"), bytes):
        return exif
    kept = descriptive_tags(image.getexif())
    return kept.tobytes() if kept else b""


def upright_metadata(image: Image.Image, notes: list[str]) -> dict[str, bytes]:
    """The image's "exif" and "xmp", fit to go with its pixels once those are upright."""
    metadata = {}
    try:
        if exif := bare_exif(_stored_exif(image)):
            metadata["exif"] = _upright_exif(exif)
    except Exception:
        notes.append("left out damaged EXIF data")
    xmp = image.info.get("xmp") or image.info.get("XML:com.adobe.xmp")
    if xmp and isinstance(xmp, str | bytes):
        metadata["xmp"] = upright_xmp(xmp.encode() if isinstance(xmp, str) else xmp)
    return metadata
