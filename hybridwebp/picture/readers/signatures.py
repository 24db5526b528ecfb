"""Tells formats apart by their first bytes."""

import re
from typing import NamedTuple

from hybridwebp.errors import PictureError
from hybridwebp.format.header import MAGIC

PREFIX_BYTES = 64
SENSOR_DATA = "this is a camera's undeveloped sensor data (RAW): develop it to TIFF or PNG first"


class Format(NamedTuple):
    name: str
    reader: str | None  # A module in this package, if Pillow is not enough.
    signature: bytes  # A regular expression.


FORMATS = (
    Format("PNG", "png", rb"\x89PNG"),
    Format("JPEG", "jpeg", rb"\xff\xd8\xff"),
    Format("TIFF", "tiff", rb"II[*+]\0|MM\0[*+]"),
    Format("GIF", None, rb"GIF8"),
    Format("AVIF", "avif", rb"....ftyp(....)*avi[fs]"),
    Format("HEIC", "heic", rb"....ftyp(....)*(hei[cxms]|hev[cx])"),
    Format("JPEG XL", "jpeg_xl", rb"\xff\x0a|\0\0\0\x0cJXL "),
    Format("JPEG 2000", "jpeg_2000", rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  "),
    Format("Netpbm", "netpbm", rb"P([1-7Ff]|F4)\s"),
)
REFUSALS = {
    rb"\Z": "not a picture: the file is empty",
    re.escape(MAGIC): "this is a hybridwebp file already: decode it first",
    # Canon's two kinds, Olympus, Panasonic and Fujifilm. Other makers write regular TIFF.
    rb"II\*\0....CR\x02|....ftypcrx |IIR[OS]|MMOR|IIU\0|FUJIFILMCCD-RAW": SENSOR_DATA,
}


def identify(prefix: bytes) -> Format | None:
    return next((known for known in FORMATS if re.match(known.signature, prefix, re.DOTALL)), None)


def check_not_refused(prefix: bytes) -> None:
    for signature, cause in REFUSALS.items():
        if re.match(signature, prefix, re.DOTALL):
            raise PictureError(cause)
