"""The metadata that travels with a picture, left saying "upright"."""

import re
import struct
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from PIL import ExifTags, Image

from hybridwebp.picture.captions import CAPTION_KEYS, caption_names
from hybridwebp.picture.limits import check_metadata
from hybridwebp.picture.wishes import Wishes

Dpi = tuple[float, float]

EXIF_PREFIX = b"Exif\0\0"  # JPEG's marker, which is no part of the EXIF data.
Tag = ExifTags.Base
# A TIFF keeps its EXIF among tags that lay out its pixels, which must stay behind.
DESCRIPTIVE_TAGS = (
    *(Tag.ImageDescription, Tag.Make, Tag.Model, Tag.Software),
    *(Tag.DateTime, Tag.Artist, Tag.Copyright),
)
SUBDIRECTORIES = (ExifTags.IFD.Exif, ExifTags.IFD.GPSInfo)
ENTRY_BYTES, SHORT = 12, 3
XMP_ORIENTATION = rb"""(tiff:Orientation\s*(?:=\s*["']|>)\s*)[2-8]"""


def bare_exif(exif: bytes) -> bytes:
    while exif.startswith(EXIF_PREFIX):
        exif = exif.removeprefix(EXIF_PREFIX)
    return exif


def _upright_exif(exif: bytes, is_cropped: bool) -> bytes:
    """Edits in place: maker notes hold offsets, and would not survive being written anew."""
    order = {b"II": "<", b"MM": ">"}[exif[:2]]
    (directory,) = struct.unpack_from(order + "I", exif, 4)
    (count,) = struct.unpack_from(order + "H", exif, directory)
    edited = bytearray(_without_thumbnail(exif) if is_cropped else exif)
    end = directory + 2 + ENTRY_BYTES * count
    for entry in range(directory + 2, end, ENTRY_BYTES):
        if struct.unpack_from(order + "H", exif, entry) == (Tag.Orientation,):
            struct.pack_into(order + "2HIH2x", edited, entry, Tag.Orientation, SHORT, 1, 1)
    if edited != exif:
        edited[end : end + 4] = bytes(4)  # Unlinks the thumbnail, which no longer fits.
    return bytes(edited)


def _without_thumbnail(exif: bytes) -> bytes:
    """Blanks it in place, since it would still show what a crop has removed."""
    tags = Image.Exif()
    with suppress(Exception):
        tags.load(exif)
        thumbnail = tags.get_ifd(ExifTags.IFD.IFD1)
        start, size = thumbnail[Tag.JpegIFOffset], thumbnail[Tag.JpegIFByteCount]
        return exif[:start] + bytes(len(exif[start : start + size])) + exif[start + size :]
    return exif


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


def upright_metadata(
    info: Mapping[Any, Any], notes: list[str], is_cropped: bool = False
) -> dict[str, bytes]:
    metadata = {}
    try:
        if isinstance(exif := info.get("exif"), bytes) and (exif := bare_exif(exif)):
            metadata["exif"] = _upright_exif(exif, is_cropped)
    except (KeyError, struct.error):
        notes.append("left out damaged EXIF data")
    xmp = info.get("xmp") or info.get("XML:com.adobe.xmp")
    if xmp and isinstance(xmp, str | bytes):
        metadata["xmp"] = upright_xmp(xmp.encode() if isinstance(xmp, str) else xmp)
    return metadata


def kept_metadata(
    profile: bytes | None, info: Mapping[Any, Any], wishes: Wishes, notes: list[str]
) -> dict[str, bytes]:
    """Takes a Source's `info`. The result is fit to go with its pixels once those are upright."""
    metadata = {"icc_profile": profile} if profile else {}
    if wishes.metadata == "all":
        metadata |= upright_metadata(info, notes, wishes.crop is not None)
        if info.get("extended_xmp") is True:
            notes.append("left out the extended XMP, which only JPEG has a place for")
        captions = {key: info[key] for key in CAPTION_KEYS if isinstance(info.get(key), bytes)}
        if not wishes.plain:
            metadata |= captions
        elif captions:
            notes.append(f"the paper profile cannot hold {caption_names(captions)}: left out")
    check_metadata(sum(map(len, metadata.values())))
    return metadata
