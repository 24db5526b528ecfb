"""Hands a decoded picture's metadata to Pillow's writers, and names what they cannot take."""

import struct
from collections.abc import Callable
from functools import partial
from typing import Any

from hybridwebp.picture.colour.cicp import Cicp
from hybridwebp.picture.metadata.captions import COMMENT, caption_names, packed, unpacked
from hybridwebp.picture.metadata.exif import EXIF_PREFIX, without_orientation
from hybridwebp.picture.metadata.kept import Changes, found_in, truthful
from hybridwebp.picture.metadata.png_text import PHOTOSHOP_IPTC, XMP_KEYWORD

Settings = dict[str, Any]
Metadata = dict[str, bytes]

MOST_IN_JPEG_SEGMENT = 65_500  # Leaves room for each kind's signature.
MOST_KEYWORD_LETTERS = 79


def _plain(left: Metadata) -> Settings:
    """Each of these functions takes from `left` what its format holds."""
    settings = {key: left.pop(key) for key in ("exif", "xmp") if key in left}
    return settings | ({"exif": EXIF_PREFIX + settings["exif"]} if "exif" in settings else {})


def _png(left: Metadata, cicp: Cicp | None) -> Settings:
    from PIL.PngImagePlugin import PngInfo

    settings, chunks = _plain(left), PngInfo()
    if cicp:
        chunks.add(b"cICP", bytes((*cicp, 0, 1)))  # RGB, in the full range.
    if "xmp" in settings:
        chunks.add_itxt(XMP_KEYWORD, settings.pop("xmp"))
    for keyword, text in unpacked(left.pop("text", b"")):
        chunks.add_text(keyword.encode("latin-1", "replace")[:MOST_KEYWORD_LETTERS] or b"?", text)
    if iptc := left.pop("iptc", None):
        hexadecimal = iptc.hex("\n", -36)
        chunks.add_text("Raw profile type iptc", f"\niptc\n{len(iptc):8}\n{hexadecimal}\n")
    return settings | {"pnginfo": chunks}


def _jpeg(left: Metadata) -> Settings:
    fitting = {key: left.pop(key) for key in list(left) if len(left[key]) <= MOST_IN_JPEG_SEGMENT}
    settings = _plain(fitting)
    if iptc := fitting.get("iptc"):
        resource = struct.pack(">4sH2xI", b"8BIM", PHOTOSHOP_IPTC, len(iptc)) + iptc
        segment = b"Photoshop 3.0\0" + resource + bytes(len(iptc) % 2)
        settings["extra"] = struct.pack(">2H", 0xFFED, 2 + len(segment)) + segment
    captions = unpacked(fitting.get("text", b""))
    if comment := next((caption for caption in captions if caption[0] == COMMENT), None):
        captions.remove(comment)
        settings["comment"] = comment[1].encode()
    if captions:
        left["text"] = packed(captions)
    return settings


def _tiff(left: Metadata) -> Settings:
    """For `tiff.saved`."""
    return {key: left.pop(key) for key in ("exif", "xmp", "iptc") if key in left}


def _avif(left: Metadata) -> Settings:
    """Pillow writes EXIF that has an orientation anew, which breaks a maker note's offsets."""
    if "exif" in left:
        left["exif"] = without_orientation(left["exif"])
    return _plain(left)


def metadata_settings(
    metadata: Metadata, cicp: Cicp | None, family: str | None, notes: list[str]
) -> Settings:
    """For all but the profile."""
    left = truthful(found_in(metadata), Changes(), notes)
    writers: dict[str, Callable[[Metadata], Settings]] = {
        "png": partial(_png, cicp=cicp),
        "jpeg": _jpeg,
        "tiff": _tiff,
        "avif": _avif,
        "webp": _plain,
    }
    settings: Settings = writers[family](left) if family else {}
    if left:
        length = " of this length" if family == "jpeg" else ""
        names = [key.upper() + length for key in ("exif", "xmp") if key in left]
        listed = ", ".join(filter(None, [*names, caption_names(left)]))
        notes.append(f"the output format cannot hold {listed}: left out")
    return settings
