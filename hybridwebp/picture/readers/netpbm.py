"""Netpbm. Pillow cuts colour to 8 bits, sees only the first picture, and lacks PAM and PFM."""

import io
import re
from typing import Any, BinaryIO

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.limits import check_room, damaged
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import Labels
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import read_at, size_of_file, spliced

HEADER_BYTES = 4096  # All that netpbmfile looks at.
PLAIN_TEXT, BITMAPS = ("P1", "P2", "P3"), ("P1", "P4")


def is_misread_by_pillow(file: BinaryIO) -> bool:
    try:
        file.seek(0)
        image: Any = Image.open(file, formats=["PPM"])
    except Exception:
        return True
    codec, _, offset, arguments = image.tile[0]
    if image.mode not in ("1", "L", "RGB") or (
        codec != "raw" and image.mode != "1" and arguments[-1] > 255
    ):
        return True
    row_bytes = -(-image.width // 8) if image.mode == "1" else image.width * len(image.mode)
    return codec != "ppm_plain" and read_at(file, offset + row_bytes * image.height, 1) == b"P"


def _picture_at(file: BinaryIO, start: int) -> tuple[Any, int]:
    """The picture that starts there, unread, and where it ends."""
    from netpbmfile import NetpbmFile

    head, end = read_at(file, start, HEADER_BYTES), size_of_file(file)
    tidy, skipped = b"", 0
    if head.startswith(b"P7"):
        # netpbmfile's pattern can take for ever over comments, blank lines and unknown fields.
        if not (header := re.match(rb"(?s).*?\nENDHDR\r?\n", head)):
            raise damaged("its PAM header has no end")
        fields = re.findall(
            rb"(?m)^\s*((?:WIDTH|HEIGHT|DEPTH|MAXVAL) +\d+|TUPLTYPE +\w+)", header[0]
        )
        tidy, skipped = b"\n".join([b"P7", *fields, b"ENDHDR\n"]), header.end()
    picture = NetpbmFile(io.BytesIO(tidy or head))
    check_room(picture.width, picture.height)
    row_bytes = picture.width * picture.depth * picture.dtype.itemsize
    if picture.magicnumber in BITMAPS:
        row_bytes = -(-picture.width // 8)
    stop = start + (skipped or picture.dataoffset) + row_bytes * picture.height
    if picture.magicnumber in PLAIN_TEXT:
        stop = end
    if stop > end:
        raise damaged("it ends before its last pixels")
    return NetpbmFile(spliced(file, [tidy, range(start + skipped, stop)])), stop


def read(file: BinaryIO, frame: int | None) -> Source:
    if not is_misread_by_pillow(file):
        return pillow.read(file, frame)
    from hybridwebp.picture.readers.samples import INKS, Layout, source_of

    starts = [0]
    while re.match(rb"P[4-7Ff]\s", read_at(file, end := _picture_at(file, starts[-1])[1], 3)):
        starts.append(end)
    picture, _ = _picture_at(file, starts[choose_frame(len(starts), frame)])
    colours = INKS if picture.tupltype.startswith("CMYK") else 3 if picture.depth > 2 else 1
    if not colours <= picture.depth <= colours + 1:
        raise PictureError(f"a PAM file with {picture.depth} channels is not supported")
    samples, white = picture.asarray(), picture.maxval
    if picture.magicnumber.lower().startswith("pf"):
        samples, white = samples[::-1], None  # Its rows run upwards.
    elif not white:
        raise damaged("its greatest value is 0")
    is_bitmap = picture.magicnumber in BITMAPS
    layout = Layout(colours, white, picture.depth > colours, inverted=is_bitmap)
    return source_of(samples.astype("u1") if is_bitmap else samples, layout, Labels({}, 1, None))
