"""The chunks of a PNG that describe its picture."""

import struct
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from hybridwebp.errors import PictureError
from hybridwebp.picture.colour.cicp import UNSPECIFIED
from hybridwebp.picture.limits import MAX_METADATA, check_metadata
from hybridwebp.picture.metadata.captions import Caption, packed

Info = dict[str, Any]

TEXT_CHUNKS = (b"tEXt", b"zTXt", b"iTXt")
XMP_KEYWORD = "XML:com.adobe.xmp"
# ImageMagick and ExifTool write these in hexadecimal, after a line each for the name and the size.
HEXADECIMAL_KEYS = {
    f"Raw profile type {name}": key
    for name, key in (("exif", "exif"), ("APP1", "exif"), ("xmp", "xmp"), ("iptc", "iptc"))
}
PHOTOSHOP_IPTC = 0x404
UNREADABLE_PROFILE = b"?"


def _iptc_records(data: bytes) -> bytes:
    """They may be wrapped as a Photoshop resource without a name."""
    _, found, rest = data.partition(struct.pack(">4sH2x", b"8BIM", PHOTOSHOP_IPTC))
    return rest[4 : 4 + int.from_bytes(rest[:4])] if found else data


def sorted_texts(texts: Iterable[Caption]) -> Info:
    """Tells the metadata that poses as text from real captions."""
    info: Info = {}
    captions = []
    for keyword, text in texts:
        if keyword == XMP_KEYWORD:
            info["xmp"] = text.encode(errors="surrogateescape")
            continue
        if key := HEXADECIMAL_KEYS.get(keyword):
            with suppress(ValueError, IndexError):
                data = bytes.fromhex(text.split(maxsplit=2)[2])
                info[key] = _iptc_records(data) if key == "iptc" else data
                continue
        captions.append((keyword, text))
    return info | ({"text": packed(captions)} if captions else {})


class _Inflater:
    """Stops at the limit on metadata, however many chunks share it."""

    total = 0

    def __call__(self, deflated: bytes) -> bytes:
        stream = zlib.decompressobj()
        data = stream.decompress(deflated, MAX_METADATA - self.total + 1)
        self.total += len(data)
        check_metadata(self.total)
        if not stream.eof:
            raise zlib.error("cut short")
        return data


def _text(kind: bytes, data: bytes, inflate: _Inflater) -> Caption:
    keyword, _, rest = data.partition(b"\0")
    if kind == b"iTXt":
        is_deflated, body = rest[0], rest[2:].split(b"\0", 2)[2]  # After the language's two fields.
        text = (inflate(body) if is_deflated else body).decode(errors="surrogateescape")
    else:
        text = (inflate(rest[1:]) if kind == b"zTXt" else rest).decode("latin-1")
    return keyword.decode("latin-1"), text


def _colour_tag(data: bytes) -> Info:
    primaries, transfer, matrix, full_range = struct.unpack("4B", data)
    if matrix:
        raise PictureError(f"its colour tag names matrix {matrix} of H.273, but PNG holds only RGB")
    says_nothing = primaries in UNSPECIFIED and transfer in UNSPECIFIED
    return {"cicp": None if says_nothing else (primaries, transfer), "video_range": not full_range}


def describing_info(chunks: Iterable[tuple[bytes, bytes]]) -> Info:
    """Takes the kind and data of each text, iCCP, cICP and eXIf chunk."""
    info: Info = {}
    texts, inflate = [], _Inflater()
    for kind, data in chunks:
        if kind == b"cICP":
            info |= _colour_tag(data)
        elif kind == b"eXIf":
            info["exif"] = data
        elif kind == b"iCCP":
            info["icc_profile"] = UNREADABLE_PROFILE
            with suppress(zlib.error):
                info["icc_profile"] = inflate(data.partition(b"\0")[2][1:])
        else:
            with suppress(zlib.error, IndexError):  # A damaged text does not stop the picture.
                texts.append(_text(kind, data, inflate))
    return sorted_texts(texts) | info
