"""Gathers what a Pillow image, or its headers alone, say about a picture."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from PIL import ExifTags, Image

from hybridwebp.picture.geometry import TURNS, Dpi
from hybridwebp.picture.metadata.captions import COMMENT, packed
from hybridwebp.picture.metadata.exif import Tag, descriptive_tags
from hybridwebp.picture.metadata.png_text import PHOTOSHOP_IPTC, sorted_texts
from hybridwebp.picture.readers.source import Info

UNREADABLE_EXIF = b"?"  # Is reported as damaged, but only to those who ask for EXIF.
SRGB_IN_EXIF, ADOBE_RGB_INDEX = 1, "R03"
NO_UNIT, INCH, CENTIMETRE = 1, 2, 3  # As TIFF and EXIF number them. JFIF's are lower by 1.
PER_INCH = {INCH: 1, CENTIMETRE: 2.54}
USUAL_DPI, MOST_DPI = 72, 1e7
LABELLING_TAGS = (Tag.Orientation, Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit)


class Labels(NamedTuple):
    info: Info
    orientation: int
    dpi: Dpi | None


def resolution(density: Any, unit: Any = INCH) -> Dpi | None:
    """Without a unit it gives only the shape of a pixel, which matters if that is not square."""
    with suppress(TypeError, ValueError, ArithmeticError):
        across, down = map(float, density)
        if unit in PER_INCH or not math.isclose(across, down):
            scale = PER_INCH.get(unit) or USUAL_DPI / across
            dpi = (across * scale, down * scale)
            # Writers that know of no resolution often give 1.
            return dpi if all(1 < value < MOST_DPI for value in dpi) else None
    return None


def _dpi(image: Image.Image, exif: Mapping[int, Any]) -> Dpi | None:
    info = image.info
    density = (exif.get(Tag.XResolution), exif.get(Tag.YResolution))
    in_exif = resolution(density, exif.get(Tag.ResolutionUnit, INCH))
    if image.format in ("JPEG", "MPO"):  # Pillow makes up a "dpi" for these.
        unit = info.get("jfif_unit", 0) + NO_UNIT
        in_jfif = resolution(info.get("jfif_density"), unit)
        return (in_exif or in_jfif) if unit == NO_UNIT else (in_jfif or in_exif)
    return resolution(info.get("dpi")) or in_exif or resolution(info.get("aspect"), NO_UNIT)


def _says_adobe_rgb(exif: Image.Exif) -> bool:
    """A camera embeds no profile, but follows the DCF standard."""
    with suppress(Exception):
        if ExifTags.IFD.Exif in exif:
            is_srgb = exif.get_ifd(ExifTags.IFD.Exif).get(Tag.ColorSpace) == SRGB_IN_EXIF
            index = exif.get_ifd(ExifTags.IFD.Interop).get(ExifTags.Interop.InteropIndex)
            return not is_srgb and index == ADOBE_RGB_INDEX
    return False


def _exif_bytes(exif: Image.Exif) -> bytes:
    try:
        kept = descriptive_tags(exif)
        return kept.tobytes() if kept else b""
    except Exception:
        return UNREADABLE_EXIF


def _captions(info: Info) -> Info:
    captions = {}
    if isinstance(comment := info.get("comment"), bytes) and comment:
        try:
            text = comment.decode()
        except UnicodeDecodeError:
            text = comment.decode("latin-1")
        captions["text"] = packed([(COMMENT, text)])
    if isinstance(resources := info.get("photoshop"), dict) and resources.get(PHOTOSHOP_IPTC):
        captions["iptc"] = resources[PHOTOSHOP_IPTC]
    return captions


def labels_of(image: Image.Image, exif: Image.Exif | None = None) -> Labels:
    """`exif` stands in for the image's own."""
    try:
        exif = Image.Image.getexif(image) if exif is None else exif  # PNG's own would load it.
        tags: dict[int, Any] = {tag: exif[tag] for tag in LABELLING_TAGS if tag in exif}
    except Exception:  # Viewers show a picture with unreadable EXIF as it is stored.
        exif, tags = Image.Exif(), {}
    info: Info = _captions(image.info) | image.info
    if image.format == "PNG":
        info |= sorted_texts((key, text) for key, text in info.items() if isinstance(text, str))
    if image.format == "TIFF" and hasattr(image, "tag"):
        info["iptc"] = image.tag.tagdata.get(Tag.IPTCNAA)  # As bytes, whatever its declared type.
    if exif and not isinstance(info.get("exif"), bytes):
        info["exif"] = _exif_bytes(exif)
    if exif and _says_adobe_rgb(exif):
        info["adobe_rgb"] = True
    if isinstance(nclx := info.get("nclx_profile"), dict):  # From pillow-heif.
        info["cicp"] = (nclx["color_primaries"], nclx["transfer_characteristics"])
    orientation = tags.get(Tag.Orientation)
    return Labels(info, orientation if orientation in TURNS else 1, _dpi(image, tags))


def labels_in(info: Info, exif: Image.Exif | None = None) -> Labels:
    """For a reader that has no Pillow image."""
    blank = Image.Image()
    blank.info = {key: value for key, value in info.items() if value is not None}
    return labels_of(blank, exif)
