"""Finds the reader for a file, by its first bytes."""

import pkgutil
import re
from dataclasses import replace
from typing import BinaryIO

from PIL import Image, UnidentifiedImageError

from hybridwebp.errors import PictureError
from hybridwebp.format.header import MAGIC
from hybridwebp.picture.attachments import attachments_of
from hybridwebp.picture.limits import SENSOR_DATA, damaged
from hybridwebp.picture.readers import pillow, targa
from hybridwebp.picture.readers.source import Source

PREFIX_BYTES = 64
# Each takes a file's contents and a frame, and is imported only when needed.
READERS = {
    rb"\x89PNG": "png:read",
    rb"\xff\xd8\xff": "jpeg:read",
    rb"II[*+]\0|MM\0[*+]": "tiff:read",
    rb"GIF8": "gif:read",
    rb"....ftyp(....)*avi[fs]": "heif:read_avif",
    rb"....ftyp(....)*(hei[cxms]|hev[cx])": "heif:read_heic",
    rb"\xff\x0a|\0\0\0\x0cJXL ": "jpeg_xl:read",
    rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ": "jpeg_2000:read",
    rb"P([1-7Ff]|F4)[\s#]": "netpbm:read",
    rb"8BPS\0[\x01\x02]": "photoshop:read",
    rb"BM.{12}[\x0c-\x7c]\0\0\0": "bmp:read",
    rb"\0\0[\x01\x02]\0[^\0]\0": "icon:read",
}
ANIMATED_FORMATS = rb"\x89PNG|GIF8|RIFF....WEBP|....ftyp(....)*avi[fs]"
REFUSALS = {
    rb"\Z": "not a picture: the file is empty",
    re.escape(MAGIC): "this is a hybridwebp file already: decode it first",
    # Pillow would run the file, as a program, in Ghostscript.
    rb"%!PS|\xc5\xd0\xd3\xc6": "not a picture but PostScript: render it to PNG first",
    # Canon's two kinds, Olympus, Panasonic and Fujifilm. Other makers write regular TIFF.
    rb"II\*\0....CR\x02|....ftypcrx |IIR[OS]|MMOR|IIU\0|FUJIFILMCCD-RAW": SENSOR_DATA,
}


def read_file(file: BinaryIO, frame: int | None) -> Source:
    def contents(size: int = -1) -> bytes:
        file.seek(0)
        return file.read(size)

    def look_up(table: dict[bytes, str]) -> str | None:
        prefix = contents(PREFIX_BYTES)
        return next((table[each] for each in table if re.match(each, prefix, re.DOTALL)), None)

    if cause := look_up(REFUSALS):
        raise PictureError(cause)
    attachments, reader = attachments_of(file), look_up(READERS)
    try:
        if reader:
            source: Source = pkgutil.resolve_name(f"{__package__}.{reader}")(contents(), frame)
        else:
            source = pillow.read_opened(image := Image.open(file), frame)
            if image.format == "TGA":  # It has no signature.
                source = targa.corrected(source, contents())
    except UnidentifiedImageError as error:
        if reader:
            raise damaged("its header cannot be read") from error
        raise PictureError("not a picture, or not in a format that can be read") from error
    return replace(source, attachments=attachments)
