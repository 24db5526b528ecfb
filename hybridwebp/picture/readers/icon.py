"""Windows' icons and cursors: the largest picture, at its greatest depth."""

import io
import struct

from PIL.IcoImagePlugin import IcoFile

from hybridwebp.picture.readers import png
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.pillow import read_current_frame
from hybridwebp.picture.readers.source import Source


def read(data: bytes, frame: int | None) -> Source:
    def bits_at(offset: int) -> int:
        """The directory need not say, and a cursor's has its hot spot there."""
        is_png = data.startswith(b"\x89PNG", offset)
        return 32 if is_png else data[offset + 14]

    choose_frame(1, frame)
    icon = IcoFile(io.BytesIO(b"\0\0\1" + data[3:]))
    entry = max(icon.entry, key=lambda entry: (entry.square, bits_at(entry.offset)))
    if (picture := data[entry.offset :]).startswith(b"\x89PNG"):
        return png.read(picture, None)
    start, width, height = struct.unpack_from("<3I", picture)  # The height counts the mask too.
    has_alpha = bits_at(entry.offset) == 32 and any(picture[start + 3 :][: 2 * width * height : 4])
    icon.entry = [entry._replace(bpp=32 if has_alpha else 0)]  # Otherwise Pillow takes the mask.
    return read_current_frame(icon.frame(0))
